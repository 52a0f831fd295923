import { appendFile, open } from 'node:fs/promises';
import type { Readable } from 'node:stream';
import { z } from 'zod';
import { type NamedValue, OwnValues } from './own-values.ts';
import { redactDiff } from './redact-diff.ts';
import { Redactor } from './redactor.ts';
import { seal, sealFile, unseal, unsealFile } from './seal.ts';

/** A shorter value is too likely to be part of an ordinary name. */
const SHORTEST_KEPT_OUT_OF_NAMES = 12;
const LENGTH_BYTES = 4;

const Secrets = z.array(z.object({ key: z.string(), value: z.string() }));

/** Null for a job that has had no secret. */
export const SafeContents = z.object({ key: z.string(), secrets: Secrets }).nullable();
export type SafeContents = z.infer<typeof SafeContents>;

type Search = (history: Readable) => Promise<boolean>;

/**
 * Keeps a job's secrets out of what it saves. What people read is redacted. What an arm has to take
 * up again can't be, and is encrypted along with the values. So whoever opens it knows what to look
 * out for, even if they have been changed since, or were another job's of the session.
 */
export class Safe {
  readonly #contents: SafeContents;
  readonly #values: OwnValues;
  readonly #redactor = new Redactor();
  readonly #ofLongValues = new Redactor();

  constructor(contents: SafeContents) {
    this.#contents = contents;
    this.#values = new OwnValues(this.secrets);
    const values = this.secrets.map(({ value }) => value);
    this.#redactor.add(values);
    this.#ofLongValues.add(values.filter(({ length }) => length >= SHORTEST_KEPT_OUT_OF_NAMES));
  }

  get secrets(): NamedValue[] {
    return this.#contents?.secrets ?? [];
  }

  /** For a path, which can't be redacted without becoming another. */
  isInName(name: string): boolean {
    return this.#values.find(name).length > 0 || this.#ofLongValues.redact(name) !== name;
  }

  async isInHistory(read: (search: Search) => Promise<boolean>): Promise<boolean> {
    return !this.#values.isEmpty && (await read((history) => this.#values.isInStream(history)));
  }

  redact(text: string): string {
    return this.#redactor.redact(text);
  }

  redactDiff(diff: Readable): AsyncIterable<Buffer> {
    return this.#contents ? redactDiff(diff, this.#redactor) : diff;
  }

  seal(bytes: Buffer): Buffer {
    return this.#contents
      ? seal(Buffer.concat([bytes, this.#trailer()]), this.#contents.key)
      : bytes;
  }

  async sealFile(path: string): Promise<void> {
    if (!this.#contents) return;
    await appendFile(path, this.#trailer());
    await sealFile(path, this.#contents.key);
  }

  /** The secrets as JSON, and then the length of that. */
  #trailer(): Buffer {
    const json = Buffer.from(JSON.stringify(this.secrets));
    const length = Buffer.alloc(LENGTH_BYTES);
    length.writeUInt32BE(json.length);
    return Buffer.concat([json, length]);
  }
}

export function openSealed(sealed: Buffer, key: string): { bytes: Buffer; secrets: NamedValue[] } {
  const plain = unseal(sealed, key);
  const end = plain.length - LENGTH_BYTES;
  const start = end - plain.readUInt32BE(end);
  return { bytes: plain.subarray(0, start), secrets: secretsFrom(plain.subarray(start, end)) };
}

/** Leaves the file as it was before it was sealed, and gives the secrets that came with it. */
export async function openSealedFile(path: string, key: string): Promise<NamedValue[]> {
  await unsealFile(path, key);
  await using file = await open(path, 'r+');
  const readAt = async (position: number, length: number): Promise<Buffer> =>
    (await file.read(Buffer.alloc(length), { position })).buffer;
  const end = (await file.stat()).size - LENGTH_BYTES;
  const start = end - (await readAt(end, LENGTH_BYTES)).readUInt32BE();
  const secrets = secretsFrom(await readAt(start, end - start));
  await file.truncate(start);
  return secrets;
}

function secretsFrom(json: Buffer): NamedValue[] {
  return Secrets.parse(JSON.parse(json.toString()));
}
