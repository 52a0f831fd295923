import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  isSealed,
  isSealedFile,
  seal,
  sealFile,
  unseal,
  unsealFile,
} from '../../../../containers/arm/secrets/seal.ts';
import { CannotRun } from '../../../../lib/domain/errors.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const KEY = 'a1'.repeat(32);

function fileOf(bytes) {
  const path = join(tempFolder(), 'file');
  writeFileSync(path, bytes);
  return path;
}

describe('sealing', () => {
  it.each([0, 1, 200_000])('has one format for files and buffers of %i bytes', async (size) => {
    const plain = Buffer.alloc(size, 'plain text');
    const path = fileOf(plain);
    expect([await isSealedFile(path), isSealed(plain)]).toEqual([false, false]);
    await sealFile(path, KEY);
    const sealed = readFileSync(path);
    expect([await isSealedFile(path), isSealed(sealed)]).toEqual([true, true]);
    expect([sealed.includes('plain text'), statSync(path).mode & 0o777]).toEqual([false, 0o600]);
    expect(unseal(sealed, KEY).equals(plain)).toBe(true);

    writeFileSync(path, seal(plain, KEY));
    expect(readFileSync(path).equals(sealed)).toBe(false);
    await unsealFile(path, KEY);
    expect(readFileSync(path).equals(plain)).toBe(true);
  });

  const sealed = seal(Buffer.alloc(100, 'plain text'), KEY);

  it.each([
    ['a wrong key', sealed, 'b2'.repeat(32)],
    ['a malformed key', sealed, 'short'],
    ['a changed byte', Buffer.from(sealed).fill(sealed[50] ^ 1, 50, 51), KEY],
    ['a lost end', sealed.subarray(0, -1), KEY],
    ['a bare header', sealed.subarray(0, 30), KEY],
    ['what was never sealed', Buffer.alloc(100), KEY],
  ])('refuses %s, and leaves the folder as it was', async (_name, bytes, key) => {
    const path = fileOf(bytes);
    expect(() => unseal(bytes, key)).toThrow(CannotRun);
    await expect(unsealFile(path, key)).rejects.toThrow(CannotRun);
    expect([readdirSync(dirname(path)), readFileSync(path)]).toEqual([['file'], bytes]);
  });
});
