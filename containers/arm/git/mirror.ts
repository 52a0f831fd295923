import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { SAVED_WORK_REF } from '../../../lib/domain/attempts/schema.ts';
import { CannotRun } from '../../../lib/domain/errors.ts';
import type { Remote } from './remote.ts';
import { GitError, type GitOptions, git, lineOf, orNullIfNo } from './run-git.ts';

/** Where a checkout's `origin` leads: nowhere, with the reason in git's error. */
const NO_REMOTE = '/cirrata-fetches-and-pushes-for-you';

/**
 * A clone copies every object, those of other jobs' unpushed work and of forks too. A mirror with
 * this file is cloned the slower way, as a remote is.
 */
const SECRET_MARK = 'may-hold-a-secret';

export interface TreeEntry {
  mode: string;
  object: string;
  bytes: number;
}

export interface Checkout {
  commit: string;
  branch: string;
  /** Another commit to take the files from. What differs is then uncommitted. */
  files?: string;
}

/** The supervisor's bare copy of a project's repository. Everything comes and goes through it. */
export class Mirror {
  readonly folder: string;
  readonly remote: Remote;

  constructor(folder: string, remote: Remote) {
    this.folder = folder;
    this.remote = remote;
  }

  /** The commit that a branch, a tag or a commit id names. */
  resolve(ref: string): Promise<string | null> {
    const args = ['rev-parse', '--quiet', '--verify', '--end-of-options', `${ref}^{commit}`];
    return orNullIfNo(this.#line(args));
  }

  /** The same, unless no branch or tag reaches it: the mirror also holds jobs' unpushed work. */
  async resolvePushed(ref: string): Promise<string | null> {
    const commit = await this.resolve(ref);
    if (commit === null) return null;
    const unpushed = ['rev-list', '--max-count=1', commit, '--not', '--branches', '--tags', '--'];
    return (await this.#line(unpushed)) === '' ? commit : null;
  }

  /** Fetches a pull request, and says whether it has this commit. No other checkout gets it. */
  async fetchFromPullRequest(number: number, commit: string): Promise<boolean> {
    await writeFile(join(this.folder, SECRET_MARK), '');
    const ref = `refs/cirrata/pull/${number}`;
    await this.remote.fetchPullRequest(number, ref);
    return await this.contains(ref, commit);
  }

  headOf(branch: string): Promise<string | null> {
    return this.resolve(`refs/heads/${branch}`);
  }

  async contains(head: string, commit: string): Promise<boolean> {
    if ((await this.resolve(commit)) === null) return false;
    return (await orNullIfNo(this.#line(['merge-base', '--is-ancestor', commit, head]))) !== null;
  }

  mergeBase(one: string, other: string): Promise<string | null> {
    return orNullIfNo(this.#line(['merge-base', one, other]));
  }

  /** A line in this `git log` format for each commit of `base..head`, oldest first. */
  async log(base: string, head: string, format: string, ...filters: string[]): Promise<string[]> {
    const args = ['log', '--reverse', `--format=${format}`, ...filters, head, `^${base}`, '--'];
    return (await this.#line(args)).split('\n').filter(Boolean);
  }

  /** The newest commit in the history of `head` that passes these `git log` filters. */
  async findCommit(head: string, ...filters: string[]): Promise<string | null> {
    return (
      (await this.#line(['log', '--max-count=1', '--format=%H', ...filters, head, '--'])) || null
    );
  }

  /** Either may be a commit or a tree. */
  changedFiles(from: string, to: string, ...filters: string[]): Promise<string[]> {
    return this.#paths(['diff', '--name-only', '-z', '--no-renames', ...filters, from, to, '--']);
  }

  files(commit: string): Promise<string[]> {
    return this.#paths(['ls-tree', '-r', '--name-only', '-z', commit]);
  }

  async entry(commit: string, path: string): Promise<TreeEntry | null> {
    const listing = await this.#line([
      '--literal-pathspecs',
      'ls-tree',
      '--long',
      commit,
      '--',
      path,
    ]);
    const [mode, , object, size] = listing.split(/\s+/);
    return mode && object ? { mode, object, bytes: Number(size) } : null;
  }

  async readFile(commit: string, path: string, largestBytes: number): Promise<Buffer | null> {
    const entry = await this.entry(commit, path);
    if (!entry) return null;
    if (!entry.mode.startsWith('100')) {
      throw new CannotRun(`${path} is a link or a folder. Make it a plain file.`);
    }
    if (entry.bytes > largestBytes) {
      throw new CannotRun(`${path} is over ${largestBytes / 2 ** 20} MB. Make it smaller.`);
    }
    return await git(this.folder, ['cat-file', 'blob', entry.object]);
  }

  /** `tree` may be anything that names one. */
  commit(tree: string, parents: string[], message: string): Promise<string> {
    const args = ['commit-tree', `${tree}^{tree}`, ...parents.flatMap((parent) => ['-p', parent])];
    return this.#line(args, { input: message });
  }

  /** An agent made the bundle, so every object in it is checked. */
  async importBundle(file: string, { mayHoldSecret }: { mayHoldSecret: boolean }): Promise<void> {
    if (mayHoldSecret) await writeFile(join(this.folder, SECRET_MARK), '');
    const refs = `+${SAVED_WORK_REF}:${SAVED_WORK_REF}`;
    const args = ['-c', 'fetch.fsckObjects=true', 'fetch', '--quiet', '--no-tags', file, refs];
    await this.#line(args).catch((error: unknown) => {
      if (!(error instanceof GitError)) throw error;
      throw new CannotRun(`git refuses the job's commits: ${error.message}`);
    });
  }

  /** Into an empty folder. Objects are copied: a link would let its owner change the mirror's. */
  async checkOut(folder: string, { commit, branch, files = commit }: Checkout): Promise<void> {
    const copying = existsSync(join(this.folder, SECRET_MARK)) ? '--no-local' : '--no-hardlinks';
    const how = ['--quiet', copying, '--no-checkout', '--template='];
    await git(folder, ['clone', ...how, '--', this.folder, '.']);
    // Such a clone, like that of a shallow mirror, takes only what its branches reach.
    for (const wanted of new Set([commit, files])) {
      if ((await orNullIfNo(git(folder, ['cat-file', '-e', wanted]))) !== null) continue;
      await git(folder, ['fetch', '--quiet', '--update-shallow', 'origin', wanted]);
    }
    await git(folder, ['checkout', '--quiet', '--no-track', '-B', branch, files]);
    if (files !== commit) await git(folder, ['reset', '--quiet', commit, '--']);
    await git(folder, ['config', 'remote.origin.url', NO_REMOTE]);
  }

  async #paths(args: string[]): Promise<string[]> {
    return (await git(this.folder, args)).toString().split('\0').filter(Boolean);
  }

  #line(args: string[], options?: GitOptions): Promise<string> {
    return lineOf(git(this.folder, args, options));
  }
}
