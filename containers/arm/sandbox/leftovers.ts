import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { orNullOn } from '../../../lib/tools/error-code.ts';
import { readProc } from './process-table.ts';
import { findInSharedFolders } from './shared-folders.ts';

/** Enough for a few million files. */
const REMOVAL_TIMEOUT_MS = 120_000;

/** `$0` is the user id. Neither `find` nor `chmod -R` follows a link that it comes upon. */
const REMOVE_FILES =
  'find "$@" -prune -type d -user "$0" -exec chmod -R u+rwx {} +; ' +
  'find "$@" -xdev -depth -user "$0" -delete';

/** Each table in /proc/sysvipc, its column of ids, and how `ipcrm` is given one. */
const IPC_KINDS = [
  { table: 'shm', idColumn: 'shmid', option: '-m' },
  { table: 'sem', idColumn: 'semid', option: '-s' },
  { table: 'msg', idColumn: 'msqid', option: '-q' },
];

/**
 * Removes what a user, whose processes have ended, has left outside its sandbox. This is done with
 * that user's rights, so that no link, whenever it is laid, can turn it on anyone else's files.
 */
export async function removeLeftovers(userId: number): Promise<void> {
  await runOnAll(
    userId,
    ['sh', '-c', REMOVE_FILES, `${userId}`],
    await findInSharedFolders(userId),
  );
  await runOnAll(userId, ['ipcrm'], ipcObjectsOf(userId));
}

/** As arguments for `ipcrm`. A creator can name another owner, and keeps its own rights. */
function ipcObjectsOf(userId: number): Buffer[] {
  return IPC_KINDS.flatMap(({ table, idColumn, option }) => {
    const lines = readProc(`sysvipc/${table}`).trim().split('\n');
    const [columns = [], ...rows] = lines.map((line) => line.trim().split(/\s+/));
    return rows
      .filter((row) => ['uid', 'cuid'].some((name) => row[columns.indexOf(name)] === `${userId}`))
      .map((row) => Buffer.from(`${option}${row[columns.indexOf(idColumn)]}`));
  });
}

/** A failure to remove is no error: a folder that holds someone else's file has to stay. */
async function runOnAll(userId: number, command: string[], args: Buffer[]): Promise<void> {
  if (args.length === 0) return;
  const remover = spawn('xargs', ['-0', ...command], {
    uid: userId,
    gid: userId,
    cwd: '/',
    env: { PATH: '/usr/bin:/bin' },
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
    timeout: REMOVAL_TIMEOUT_MS,
    killSignal: 'SIGKILL',
  });
  const input = Readable.from([Buffer.concat(args.flatMap((arg) => [arg, Buffer.of(0)]))]);
  await Promise.all([
    once(remover, 'exit'),
    orNullOn(['EPIPE', 'ERR_STREAM_PREMATURE_CLOSE'], pipeline(input, remover.stdin)),
  ]);
  if (remover.signalCode !== null) {
    throw new Error(
      `What user ${userId} left in the shared temp folders could not be removed in time. ` +
        "Check the machine's disks.",
    );
  }
}
