import { posix } from 'node:path';
import type { SyntaxNode } from 'unbash';
import { startsWithHole, UNKNOWN } from './holes.ts';
import { LONGEST_PATH } from './limits.ts';

export interface ShellFunction {
  body: SyntaxNode;
  wasCalled: boolean;
  isRunning: boolean;
}

/** The state of one shell. A subshell sees its parent's, and changes only its own. */
export class Scope {
  cwd: string;
  /** `$1` and on. Null where they are not known. */
  positional: string[] | null;
  /** After `set -u`, a variable that is not set ends the shell. */
  refusesUnset: boolean;
  readonly pushedFolders: string[] = [];
  readonly #parent: Scope | null;
  readonly #variables = new Map<string, string[]>();
  readonly #functions = new Map<string, ShellFunction>();

  constructor(cwd: string, parent: Scope | null = null) {
    this.cwd = cwd;
    this.positional = parent?.positional ?? null;
    this.refusesUnset = parent?.refusesUnset ?? false;
    this.#parent = parent;
  }

  subshell(): Scope {
    return new Scope(this.cwd, this);
  }

  /** Every variable is held as an array. */
  get(name: string): string[] | undefined {
    return name === 'PWD' ? [this.cwd] : (this.#variables.get(name) ?? this.#parent?.get(name));
  }

  set(name: string, values: string[]): void {
    this.#variables.set(name, values);
  }

  functionNamed(name: string): ShellFunction | undefined {
    return this.#functions.get(name) ?? this.#parent?.functionNamed(name);
  }

  define(name: string, definition: ShellFunction): void {
    this.#functions.set(name, definition);
  }
}

/** The absolute path, or one that starts with a hole. Links are not followed. */
export function pathFrom(cwd: string, word: string): string {
  const path = word.startsWith('/') || startsWithHole(word) ? word : `${cwd}/${word}`;
  return startsWithHole(path) || path.length > LONGEST_PATH ? UNKNOWN : posix.resolve(path);
}
