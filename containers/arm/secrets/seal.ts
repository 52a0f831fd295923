import {
  type CipherGCM,
  createCipheriv,
  createDecipheriv,
  type DecipherGCM,
  randomBytes,
  randomUUID,
} from 'node:crypto';
import { createReadStream } from 'node:fs';
import { open, rename, rm, stat, writeFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { CannotRun } from '../../../lib/domain/errors.ts';

/** Sealed data is this mark, a nonce, the ciphertext and its tag. */
const MAGIC = Buffer.from('cirrata-sealed-1\n');
const ALGORITHM = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;
const HEADER_BYTES = MAGIC.length + NONCE_BYTES;

const UNREADABLE = 'Sealed data cannot be opened: it is damaged, or was sealed with another key.';

export function isSealed(bytes: Buffer): boolean {
  return bytes.subarray(0, MAGIC.length).equals(MAGIC);
}

export function seal(bytes: Buffer, key: string): Buffer {
  const { header, cipher } = startSealing(key);
  return Buffer.concat([header, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

export function unseal(bytes: Buffer, key: string): Buffer {
  const decipher = startUnsealing(bytes.subarray(0, HEADER_BYTES), bytes.length, key);
  const plain = decipher.update(bytes.subarray(HEADER_BYTES, -TAG_BYTES));
  verify(decipher, bytes.subarray(-TAG_BYTES));
  return plain;
}

export async function isSealedFile(path: string): Promise<boolean> {
  return isSealed(await bytesAt(path, 0, MAGIC.length));
}

export async function sealFile(path: string, key: string): Promise<void> {
  const { header, cipher } = startSealing(key);
  await replaceFile(path, async function* () {
    yield header;
    for await (const chunk of createReadStream(path)) yield cipher.update(chunk);
    yield Buffer.concat([cipher.final(), cipher.getAuthTag()]);
  });
}

/** If it throws, the file is as it was. */
export async function unsealFile(path: string, key: string): Promise<void> {
  const { size } = await stat(path);
  const decipher = startUnsealing(await bytesAt(path, 0, HEADER_BYTES), size, key);
  const tagStart = size - TAG_BYTES;
  await replaceFile(path, async function* () {
    if (tagStart > HEADER_BYTES) {
      const ciphertext = createReadStream(path, { start: HEADER_BYTES, end: tagStart - 1 });
      for await (const chunk of ciphertext) yield decipher.update(chunk);
    }
    verify(decipher, await bytesAt(path, tagStart, TAG_BYTES));
  });
}

function keyBytes(key: string): Buffer {
  if (/^[0-9a-f]{64}$/i.test(key)) return Buffer.from(key, 'hex');
  throw new CannotRun('A sealing key has to be 32 bytes, written as 64 hex digits.');
}

function startSealing(key: string): { header: Buffer; cipher: CipherGCM } {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(ALGORITHM, keyBytes(key), nonce).setAAD(MAGIC);
  return { header: Buffer.concat([MAGIC, nonce]), cipher };
}

function startUnsealing(header: Buffer, totalBytes: number, key: string): DecipherGCM {
  if (!isSealed(header) || totalBytes < HEADER_BYTES + TAG_BYTES) throw new CannotRun(UNREADABLE);
  return createDecipheriv(ALGORITHM, keyBytes(key), header.subarray(MAGIC.length)).setAAD(MAGIC);
}

function verify(decipher: DecipherGCM, tag: Buffer): void {
  try {
    decipher.setAuthTag(tag).final();
  } catch (cause) {
    throw new CannotRun(UNREADABLE, { cause });
  }
}

function bytesAt(path: string, start: number, length: number): Promise<Buffer> {
  return buffer(createReadStream(path, { start, end: start + length - 1 }));
}

async function replaceFile(path: string, content: () => AsyncGenerator<Buffer>): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  const file = await open(draft, 'wx', 0o600);
  try {
    await writeFile(file, content());
    await rename(draft, path);
  } finally {
    await file.close();
    await rm(draft, { force: true });
  }
}
