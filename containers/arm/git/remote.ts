import { CannotRun } from '../../../lib/domain/errors.ts';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import type { Push } from '../../../lib/domain/jobs/git-policy.ts';
import { isLocalRepository, unreachableMessage } from '../../../lib/domain/repositories/names.ts';
import { parseLsRemote } from '../../../lib/domain/repositories/ref-listing.ts';
import { parseSshAddress } from '../../../lib/domain/repositories/ssh/address.ts';
import { MINUTE, SECOND } from '../../../lib/domain/time.ts';
import type { Source } from '../../../lib/domain/work/protocol.ts';
import { pause } from '../supervisor/retry.ts';
import { NoAnswer, type RemoteCommand } from './connection.ts';
import { localServiceOption } from './local-repository.ts';
import { gitOverHttp } from './over-http.ts';
import { gitOverSsh } from './over-ssh.ts';
import { GitError, git, lineOf } from './run-git.ts';

/** A GitHub App's token lasts an hour. */
const CREDENTIAL_MAX_AGE_MS = 30 * MINUTE;

export type RenewCredential = () => Promise<Credential | null>;

/** A host's hiccup should not stop the work, and a wrong address should still fail it at once. */
const RETRY_PAUSES_MS = [SECOND / 2, 2 * SECOND];

/** The host gave no answer. Waiting may mend that, and a push may have been made all the same. */
export class RemoteDown extends CannotRun {
  readonly detail: string;

  constructor(url: string, detail: string) {
    super(`The host of ${url} does not answer (${detail}).`);
    this.detail = detail;
  }
}

/** A mirror's way to the project's repository. */
export class Remote {
  readonly #folder: string;
  readonly #url: string;
  readonly #ssh: Source['ssh'];
  readonly #privateRanges: string[];
  readonly #renew: RenewCredential;
  #credential: Credential | null;
  #renewedAt = Date.now();

  constructor(folder: string, source: Source, renew: RenewCredential) {
    this.#folder = folder;
    this.#url = source.repo_url;
    this.#ssh = source.ssh;
    this.#privateRanges = source.private_ranges;
    this.#credential = source.credential;
    this.#renew = renew;
  }

  /** One that is good for a while yet, or a new one if `maxAgeMs` is 0. */
  async credential(maxAgeMs = CREDENTIAL_MAX_AGE_MS): Promise<Credential | null> {
    if (this.#credential && Date.now() - this.#renewedAt >= maxAgeMs) {
      this.#credential = await this.#renew();
      this.#renewedAt = Date.now();
    }
    return this.#credential;
  }

  async fetch(signal?: AbortSignal): Promise<void> {
    const refs = ['+refs/heads/*:refs/heads/*', '+refs/tags/*:refs/tags/*'];
    await this.#read(['fetch', '--quiet', '--prune', '--update-shallow'], refs, signal);
  }

  /** Into a ref that is no branch. A stranger may have made its commits, so each is checked. */
  async fetchPullRequest(number: number, into: string): Promise<void> {
    const command = [
      '-c',
      'fetch.fsckObjects=true',
      'fetch',
      '--quiet',
      '--no-tags',
      '--update-shallow',
    ];
    await this.#read(command, [`+refs/pull/${number}/head:${into}`]);
  }

  async defaultBranch(): Promise<string | null> {
    return parseLsRemote(await this.#read(['ls-remote', '--symref'], ['HEAD'])).defaultBranch;
  }

  /** Moves the branch only if it is still at `from`. Returns git's reason if it did not. */
  async push({ branch, from, to }: Push): Promise<string | null> {
    const ref = `refs/heads/${branch}`;
    const receiver = localServiceOption(this.#url, 'receive-pack');
    const onlyIfUnmoved = `--force-with-lease=${ref}:${from ?? ''}`;
    await this.credential(0);
    try {
      await this.#ask(['push', '--quiet', onlyIfUnmoved, ...receiver], [`${to}:${ref}`]);
    } catch (error) {
      if (error instanceof GitError) return error.message;
      throw error;
    }
    await git(this.#folder, ['update-ref', ref, to]);
    return null;
  }

  async #read(command: string[], refs: string[], signal?: AbortSignal): Promise<string> {
    try {
      const sender = localServiceOption(this.#url, 'upload-pack');
      return await this.#ask([...command, ...sender], refs, signal);
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      throw new CannotRun(unreachableMessage(this.#url, error.message));
    }
  }

  /** Throws `GitError` or `CannotRun` for a refusal, and `RemoteDown` after a few tries in vain. */
  async #ask(
    command: string[],
    refs: string[],
    signal = new AbortController().signal,
  ): Promise<string> {
    const args = [...command, '--', this.#url, ...refs];
    const run = { folder: this.#folder, args, privateRanges: this.#privateRanges, signal };
    for (let misses = 0; ; misses++) {
      try {
        return await lineOf(this.#run({ ...run, misses }));
      } catch (error) {
        if (!(error instanceof NoAnswer)) throw error;
        const wait = RETRY_PAUSES_MS[misses];
        if (wait === undefined) throw new RemoteDown(this.#url, error.message);
        await pause(wait, signal);
      }
    }
  }

  async #run(command: RemoteCommand): Promise<Buffer> {
    if (isLocalRepository(this.#url)) {
      const { folder, args, signal } = command;
      return await git(folder, args, { environment: { GIT_ALLOW_PROTOCOL: 'file' }, signal });
    }
    const address = parseSshAddress(this.#url);
    if (address && this.#ssh) return await gitOverSsh(command, address, this.#ssh);
    return await gitOverHttp(command, new URL(this.#url), await this.credential());
  }
}
