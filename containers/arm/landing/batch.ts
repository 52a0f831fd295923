import { MOST_ACTIVITY_PATHS } from '../../../lib/domain/activity/schema.ts';
import { CannotRun } from '../../../lib/domain/errors.ts';
import { ownBranch } from '../../../lib/domain/jobs/git-policy.ts';
import type { Verdict } from '../../../lib/domain/landing/schema.ts';
import type { Leak } from '../../../lib/domain/leaks/schema.ts';
import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import { DAY, later } from '../../../lib/domain/time.ts';
import type { JobToLand } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';
import { findLeak } from '../secrets/find-leak.ts';
import type { NamedValue } from '../secrets/own-values.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import { continuesTrailer, jobTrailer } from '../work/commit-message.ts';
import { keptWork } from '../work/kept-work.ts';
import type { BranchHead } from '../work/project-head.ts';
import { importWork } from '../workspace/saved-work.ts';
import { type Change, changeOf } from './apply-work.ts';
import { undoneBy } from './undoing.ts';
import { few } from './wording.ts';

/** The jobs that a lander holds, and what it can say of each. */
export class Batch {
  /** Those that have had no verdict, in the order of the queue. */
  pending: JobToLand[];
  readonly #mirror: Mirror;
  readonly #lease: HeldLease;
  /** By job: the secrets that came sealed with its work. */
  readonly #sealedWith = new Map<string, NamedValue[]>();

  constructor(mirror: Mirror, lease: HeldLease, jobs: JobToLand[]) {
    this.#mirror = mirror;
    this.#lease = lease;
    this.pending = jobs;
  }

  /** From the kept branch, if there is one, since a person may have added to it. */
  async changeOf({ id, work, kept_branch }: JobToLand, onto: string): Promise<Change> {
    const kept = kept_branch && (await this.#mirror.headOf(kept_branch));
    if (kept) return await changeOf(this.#mirror, { base: onto, head: kept });
    if (!work) return { base: onto, head: onto };
    this.#sealedWith.set(id, await importWork(this.#lease, this.#mirror, work));
    return await changeOf(this.#mirror, work);
  }

  /** An earlier lander may have pushed all the same, even for an earlier attempt. */
  async findLanding(job: JobToLand, head: string): Promise<string | null> {
    const trailer = `--grep=^${jobTrailer(job.id).replaceAll('.', '\\.')}$`;
    const since = `--since=${later(job.created_at, -DAY)}`;
    const continues = job.landed_commit ? [`--grep=^${continuesTrailer(job.landed_commit)}$`] : [];
    return await this.#mirror.findCommit(head, '--all-match', trailer, ...continues, since);
  }

  async landed(job: JobToLand, { branch, commit }: BranchHead): Promise<void> {
    const changed = await this.#mirror.changedFiles(`${commit}^`, commit);
    const files = changed
      .filter((path) => path !== job.plan_item?.file)
      .slice(0, MOST_ACTIVITY_PATHS);
    const undoes = await undoneBy(this.#mirror, commit, files);
    const log = this.#lease.logOf(job.id);
    for (const other of undoes)
      log.status(`This undoes what ${other.job_id} did in ${few(other.files)}.`);
    log.status(`Landed on ${branch} as ${commit.slice(0, 7)}.`);
    await this.#give(job, { is: 'landed', branch, commit, files, undoes });
  }

  async unfit(
    job: JobToLand,
    message: string,
    conflicts: string[],
    settings: Settings,
  ): Promise<void> {
    const kept_branch = job.is_last_chance ? await this.#keepBranch(job, settings) : null;
    const next = job.is_last_chance ? 'It goes to a person.' : 'It goes back to its agent.';
    this.#lease.logOf(job.id).status(`${message.split('\n', 1)[0]} ${next}`);
    const paths = conflicts.slice(0, MOST_ACTIVITY_PATHS);
    await this.#give(job, { is: 'unfit', message, paths, kept_branch });
  }

  async changingRules(job: JobToLand, files: string[], branch: string): Promise<void> {
    const message =
      `It changes ${few(files)}, which only a person may change on ${branch}. ` +
      `\`cirrata job diff ${job.id}\` shows how.`;
    this.#lease.logOf(job.id).status(message);
    await this.#give(job, { is: 'changing rules', message });
  }

  /** A match with another job's secret would be chance, and the finding would give it away. */
  leakIn(job: JobToLand, range: Change, settings: Settings): Promise<Leak | null> {
    const secrets = [...job.secrets, ...(this.#sealedWith.get(job.id) ?? [])];
    return findLeak(this.#mirror, range, { secrets, allowed: job.allowed_leaks, settings });
  }

  async leaking(job: JobToLand, leak: Leak): Promise<void> {
    this.#lease.logOf(job.id).status(`Nothing was pushed. ${leak.message}`);
    await this.#give(job, { is: 'leaking', leak });
  }

  failed(job: JobToLand, cause: string | CannotRun): Promise<void> {
    const what = cause instanceof CannotRun ? cause.message : cause;
    return this.#give(job, { is: 'failed', message: `${what} ${keptWork(job.id)}` });
  }

  async #give(job: JobToLand, verdict: Verdict): Promise<void> {
    await this.#lease.giveVerdict(job.id, verdict);
    this.pending = this.pending.filter((other) => other !== job);
  }

  /** Never over a branch that is there, which may hold a person's commits. */
  async #keepBranch(job: JobToLand, settings: Settings): Promise<string | null> {
    const { id, work, kept_branch } = job;
    if (!work || (kept_branch && (await this.#mirror.headOf(kept_branch)))) return kept_branch;
    // A landing is one commit. This would push each that the agent has made.
    const leak = await this.leakIn(job, work, settings);
    if (leak) {
      this.#lease.logOf(id).status(`Its work is not put on a branch. ${leak.message}`);
      return null;
    }
    for (const branch of [ownBranch(id), `${ownBranch(id)}-${work.attempt_number}`]) {
      const head = await this.#mirror.headOf(branch);
      if (head === work.head) return branch;
      if (head !== null) continue;
      const refusal = await this.#mirror.remote.push({ branch, from: null, to: work.head });
      if (refusal === null) return branch;
    }
    return null;
  }
}
