import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { constants, gunzipSync, inflateSync } from 'node:zlib';
import { ClassicLevel } from 'classic-level';

const ZLIB_START = 0x78;

/** A file, and whatever in it is compressed as gzip or as git's objects are. */
export function unpacked(bytes) {
  const parts = [bytes];
  const add = (unpack, from) => {
    try {
      parts.push(unpack(bytes.subarray(from), { finishFlush: constants.Z_SYNC_FLUSH }));
    } catch (error) {
      if (!error.code?.startsWith('Z_')) throw error;
    }
  };
  if (bytes[0] === 0x1f) add(gunzipSync, 0);
  if (bytes.includes('PACK')) {
    for (let at = bytes.indexOf(ZLIB_START); at >= 0; at = bytes.indexOf(ZLIB_START, at + 1)) {
      add(inflateSync, at);
    }
  }
  return parts.map((part) => part.toString('latin1')).join('\n');
}

/** All that a stopped `cirrata up` has stored outside Secrets Manager, as text by place. */
export async function storedData({ data }) {
  const state = join(data, 'state');
  const files = readdirSync(state, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && !/\/(secrets-manager|dynamodb)/.test(entry.parentPath))
    .map((entry) => join(entry.parentPath, entry.name));
  const table = new ClassicLevel(join(state, 'dynamodb'));
  const rows = (await table.iterator().all()).flat().join('\n');
  await table.close();
  return {
    table: rows,
    ...Object.fromEntries(files.map((file) => [file, unpacked(readFileSync(file))])),
  };
}
