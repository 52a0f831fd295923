import { posix } from 'node:path';
import type { Circumstances } from '../circumstances.ts';
import { startsWithHole } from '../shell/holes.ts';
import { LONGEST_PATH } from '../shell/limits.ts';

export const SHARED_TEMP = ['/tmp', '/var/tmp', '/dev/shm', '/private/tmp', '/private/var/tmp'];
/** Writing to these changes no file. */
const STREAMS = /^\/dev\/(?:null|zero|full|stdin|stdout|stderr|tty|fd\/[^/]+|(?:tcp|udp)\/.*)$/;
const OWN_STREAMS = /^\/proc\/self\/fd\/\d+$/;

export function isStream(path: string): boolean {
  return STREAMS.test(path) || OWN_STREAMS.test(path);
}

export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder === '/' ? '/' : `${folder}/`);
}

/** A job's folders, and where the words of its commands lead. All paths here are real paths. */
export class Places {
  readonly workspace: string;
  readonly home: string;
  readonly tmp: string;
  readonly #followed = new Map<string, string>();
  readonly #circumstances: Circumstances;

  constructor(circumstances: Circumstances) {
    this.#circumstances = circumstances;
    this.workspace = this.#follow(posix.resolve('/', circumstances.workspace));
    this.home = this.#follow(posix.resolve('/', circumstances.home));
    this.tmp = this.#follow(posix.resolve('/', circumstances.tmp));
  }

  /** Null if only the running shell can know. `rm` and its like act on a link itself. */
  locate(cwd: string, word: string, { followsLast = true } = {}): string | null {
    const whole = word.startsWith('/') || startsWithHole(word) ? word : `${cwd}/${word}`;
    if (word === '' || startsWithHole(whole)) return null;
    // No system call takes such a path, so there is no link to follow.
    if (whole.length > LONGEST_PATH) return posix.resolve('/', whole).slice(0, LONGEST_PATH);
    let path = '/';
    for (const name of whole.split('/')) {
      if (name === '..') path = posix.dirname(this.#follow(path));
      else if (name !== '' && name !== '.') path = `${path === '/' ? '' : path}/${name}`;
    }
    if (followsLast || /\/\.?$/.test(whole) || isStream(path)) return this.#follow(path);
    return posix.join(this.#follow(posix.dirname(path)), posix.basename(path));
  }

  isWritable(path: string): boolean {
    if (isStream(path)) return true;
    if ([this.workspace, this.home, this.tmp].some((folder) => isWithin(path, folder))) return true;
    const shared = SHARED_TEMP.find((folder) => isWithin(path, folder));
    if (shared === undefined) return false;
    // On one machine, the arms' own folder is in there, with the hook and the other jobs.
    const [, top] = path.slice(shared.length).split('/');
    return top === undefined || !isWithin(this.workspace, `${shared}/${top}`);
  }

  /** The path from the repository's root, which itself is the empty path. Null if outside. */
  inRepository(path: string): string | null {
    return isWithin(path, this.workspace) ? path.slice(this.workspace.length + 1) : null;
  }

  #follow(path: string): string {
    if (isStream(path)) return path;
    const real = this.#followed.get(path) ?? this.#circumstances.followLinks(path);
    this.#followed.set(path, real);
    return real;
  }
}
