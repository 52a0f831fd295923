import { readFile, realpath, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CannotRun, messageOf } from '../domain/errors.ts';
import { orNullOn } from '../tools/error-code.ts';

const LARGEST_FILE_BYTES = 1024 * 1024;

/** A file of a repository's working tree, committed or not. Null if there is none. */
export async function readLocalFile(location: string, path: string): Promise<Buffer | null> {
  const folder = location.startsWith('/') ? location : fileURLToPath(location);
  try {
    const file = await orNullOn(['ENOENT', 'ENOTDIR'], realpath(join(folder, path)));
    if (file === null) return null;
    // A link that somebody has committed must not lead to the user's other files.
    if (!file.startsWith(`${await realpath(folder)}/`))
      throw new Error('it is a link that leads out of the repository');
    const stats = await stat(file);
    if (!stats.isFile()) throw new Error('it is not a plain file');
    if (stats.size > LARGEST_FILE_BYTES) throw new Error('it is over 1 MB');
    return await readFile(file);
  } catch (error) {
    throw new CannotRun(`${path} can't be read: ${messageOf(error)}.`);
  }
}
