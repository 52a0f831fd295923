import { lstatSync, type Stats } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { hasErrorCode, orNullOn } from '../../../lib/tools/error-code.ts';

const SHARED_FOLDERS = ['/tmp', '/var/tmp', '/dev/shm', '/dev/mqueue', '/run/lock'];
const WRITABLE_BY_ALL = 0o003;
/** Such folders as /tmp/.X11-unix are one level down. Another job may build an endless tree. */
const MAX_DEPTH = 4;
/** A look that waits its turn in the thread pool costs many times more. This many take a few ms. */
const LOOKS_IN_A_ROW = 1000;
/** It has gone meanwhile, or is a mount that is closed even to root. */
const OUT_OF_REACH = ['ENOENT', 'ENOTDIR', 'ELOOP', 'EACCES', 'ENOTCONN'];
/** Keeps each byte of a file's name, which need not be UTF-8. */
const BYTES = 'latin1';

/**
 * What a user owns in the folders that anyone may write, and in such folders directly inside
 * those. No other folder is entered, so the size of the trees under /tmp does not matter.
 */
export async function findInSharedFolders(userId: number): Promise<Buffer[]> {
  const roots = await Promise.all(
    [...SHARED_FOLDERS, tmpdir()].map((root) => orNullOn(OUT_OF_REACH, realpath(root, BYTES))),
  );
  const depths = new Map(roots.filter((root) => root !== null).map((root) => [root, 0]));
  const owned: Buffer[] = [];
  let looks = 0;
  // A map's loop also visits what is added on the way.
  for (const [folder, depth] of depths) {
    const names = await orNullOn(OUT_OF_REACH, readdir(Buffer.from(folder, BYTES), BYTES));
    for (const name of names ?? []) {
      if (++looks % LOOKS_IN_A_ROW === 0) await nextTurn();
      const path = `${folder}/${name}`;
      const stats = look(path);
      if (stats?.uid === userId) owned.push(Buffer.from(path, BYTES));
      else if (stats && isShared(stats) && depth < MAX_DEPTH && !depths.has(path)) {
        depths.set(path, depth + 1);
      }
    }
  }
  return owned;
}

function isShared(stats: Stats): boolean {
  return stats.isDirectory() && (stats.mode & WRITABLE_BY_ALL) === WRITABLE_BY_ALL;
}

function look(path: string): Stats | null {
  try {
    return lstatSync(Buffer.from(path, BYTES));
  } catch (error) {
    if (hasErrorCode(error, ...OUT_OF_REACH)) return null;
    throw error;
  }
}
