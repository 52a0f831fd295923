import { existsSync, realpathSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { messageOf } from '../../domain/errors.ts';
import { ALL_PRIVATE_RANGES } from '../../domain/network/addresses.ts';
import { isLocalRepository, repositoryProblem } from '../../domain/repositories/names.ts';
import { parseSshAddress } from '../../domain/repositories/ssh/address.ts';
import { listLocalRefs } from '../../local/local-refs.ts';
import { hasErrorCode } from '../../tools/error-code.ts';
import { UsageError } from '../errors.ts';

export const REPO_HELP = 'an https:// URL, an SSH address or, under `cirrata up`, a path';

/** A URL, or git's `user@host:path`. */
const REMOTE = /^([a-z][a-z0-9+.-]*:\/\/|[\w.-]+@[\w.-]+:)/i;

/** A path becomes absolute and real, so that each spelling of it names the same project. */
export function repositoryFrom(text: string): string {
  if (text.trim() === '') throw new UsageError('repo_url: must not be empty');
  const location = REMOTE.test(text) ? text : realPath(resolve(text));
  // A deployment may be stricter, and then says so itself.
  const allowed = { local: true, plainHttp: true, privateRanges: ALL_PRIVATE_RANGES };
  const problem = repositoryProblem(location, allowed);
  if (problem) throw new UsageError(`repo_url: ${problem}`);
  return location;
}

function realPath(path: string): string {
  return existsSync(path) ? realpathSync(path) : path;
}

/** Refuses a path that holds no repository. A URL is left to the server, which has the token. */
export async function checkLocalRepository(location: string | undefined): Promise<void> {
  if (location === undefined || !isLocalRepository(location)) return;
  try {
    await listLocalRefs(location);
  } catch (error) {
    // Without git there is no telling, and `cirrata up` says that it is missing.
    if (hasErrorCode(error, 'ENOENT')) return;
    const cause = messageOf(error);
    throw new UsageError(`--repo: ${location} is not the top of a git repository (${cause}).`);
  }
}

/** The name that `git clone` would give the folder. */
export function nameOfRepository(location: string): string {
  const path = parseSshAddress(location)?.path ?? location;
  const parts = path.replace(/\.git\/*$/, '').split('/');
  return parts.findLast((part) => part !== '') ?? 'project';
}

/** Looks in this folder and those above it, up to the top of the repository. */
export function findInRepository(path: string, folder = process.cwd()): string | null {
  if (existsSync(join(folder, path))) return relative('.', join(folder, path));
  const isTop = existsSync(join(folder, '.git')) || dirname(folder) === folder;
  return isTop ? null : findInRepository(path, dirname(folder));
}
