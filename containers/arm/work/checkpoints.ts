import { openAsBlob } from 'node:fs';
import type { CheckpointParts, SavedWork } from '../../../lib/domain/attempts/schema.ts';
import { messageOf } from '../../../lib/domain/errors.ts';
import { MINUTE, SECOND } from '../../../lib/domain/time.ts';
import { GitError } from '../git/run-git.ts';
import { pause } from '../supervisor/retry.ts';
import { packWork, putAt } from '../workspace/saved-work.ts';
import { discardSnapshot, takeSnapshot } from '../workspace/snapshot.ts';
import type { JobRun } from './job-run.ts';

/** Enough to pack and send gigabytes. One that hangs must not keep the next from being taken. */
const LONGEST_CHECKPOINT_MS = 10 * MINUTE;
/** git gives up when a file goes while it reads, as a build's files do. */
const TRIES = 3;

type ReadConversation = () => Promise<Buffer | null>;

/** What the API is known to have. */
interface Sent {
  files: string | null;
  hasWork: boolean;
  conversation: Buffer | null;
}

const UNKNOWN: Sent = { files: null, hasWork: true, conversation: null };

/** Saves a running attempt's work and conversation from time to time, in case its disk is lost. */
export class Checkpoints {
  readonly #run: JobRun;
  readonly #stopped = new AbortController();
  #readConversation: ReadConversation | null = null;
  #taking: Promise<void> | null = null;
  #scratch: string | null = null;
  #sent: Sent;

  constructor(run: JobRun) {
    this.#run = run;
    this.#sent = { ...UNKNOWN, hasWork: Boolean(run.brief.earlier?.work) };
  }

  /** A harness that starts a second time has another conversation. */
  start(readConversation: ReadConversation): void {
    this.#readConversation = readConversation;
    this.#taking ??= this.#keepTaking();
  }

  /** Cuts short the one under way. Once this resolves, the workspace is free for the last save. */
  async stop(): Promise<void> {
    this.#stopped.abort();
    await this.#taking;
  }

  async #keepTaking(): Promise<void> {
    const { brief, lease, log, supervision } = this.#run;
    const until = AbortSignal.any([this.#stopped.signal, lease.signal]);
    const intervalMs = brief.config.recovery.checkpoint_seconds * SECOND;
    let lastFailure: string | null = null;
    for (await pause(intervalMs, until); !until.aborted; await pause(intervalMs, until)) {
      if (supervision.isFrozen) continue;
      const signal = AbortSignal.any([until, AbortSignal.timeout(LONGEST_CHECKPOINT_MS)]);
      const failure = await this.#take(signal).then(() => null, messageOf);
      if (failure !== null && failure !== lastFailure && !until.aborted) {
        log.status(`No checkpoint could be taken, and the job goes on: ${failure}`);
      }
      lastFailure = failure;
    }
  }

  async #take(signal: AbortSignal): Promise<void> {
    const { workspace } = this.#run;
    // First: files that are ahead of the conversation mislead less than files that are behind it.
    const conversation = (await this.#readConversation?.()) ?? null;
    this.#scratch ??= await workspace.sandbox.provide({});
    try {
      const { files, work } = await this.#pack(this.#scratch, signal);
      const before = this.#sent;
      const isNews = conversation !== null && !before.conversation?.equals(conversation);
      // If sending fails, it may or may not have been recorded.
      this.#sent = UNKNOWN;
      if (work !== undefined || isNews)
        await this.#send(work, isNews ? conversation : null, signal);
      const hasWork = work === undefined ? before.hasWork : work !== null;
      this.#sent = { files, hasWork, conversation: conversation ?? before.conversation };
    } finally {
      await workspace.removeTransfers();
      await discardSnapshot(workspace.sandbox, this.#scratch);
    }
  }

  /** Writes the bundle and the diff. `work` is left out if the API has it as it is. */
  async #pack(
    scratch: string,
    signal: AbortSignal,
    tries = TRIES,
  ): Promise<{ files: string; work?: SavedWork | null }> {
    const { workspace, start } = this.#run;
    try {
      const snapshot = await takeSnapshot(workspace.sandbox, scratch, signal);
      const { repository, everything, state: files } = snapshot;
      if (files === this.#sent.files) return { files };
      if (!(await repository.writeBundle(workspace.bundleFile, everything, [start.commit]))) {
        return this.#sent.hasWork ? { files, work: null } : { files };
      }
      return { files, work: await packWork(workspace, repository, start.commit, snapshot) };
    } catch (error) {
      if (!(error instanceof GitError) || tries === 1) throw error;
      return await this.#pack(scratch, signal, tries - 1);
    }
  }

  async #send(
    work: SavedWork | null | undefined,
    conversation: Buffer | null,
    signal: AbortSignal,
  ): Promise<void> {
    const { lease, workspace } = this.#run;
    const { checkpoint } = lease.api.internal.lease;
    const links = await (await checkpoint.links.$post()).json();
    const json: Partial<CheckpointParts> = { work: work && { ...work, slot: links.work.slot } };
    if (work) {
      await putAt(links.work.diff_url, await openAsBlob(workspace.transferFile), signal);
      await putAt(links.work.url, await openAsBlob(workspace.bundleFile), signal);
    }
    if (conversation) {
      await putAt(links.conversation.url, new Blob([workspace.safe.seal(conversation)]), signal);
      json.conversation = { slot: links.conversation.slot };
    }
    await checkpoint.record.$post({ json });
  }
}
