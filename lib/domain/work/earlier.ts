/** What an attempt goes on from. It is chosen late, since a lost attempt may still hand in work. */
import { SCRIPT_STARTS_OVER } from '../agents/resumption.ts';
import { linkToCheckpointedConversation } from '../attempts/checkpoints.ts';
import { hasFinalWork, linkToArtifact, linkToNewestWork } from '../attempts/saved-work.ts';
import type { AttemptRow } from '../attempts/schema.ts';
import { lastOfSession } from '../attempts/sessions.ts';
import { requireAttempt } from '../attempts/store.ts';
import type { Context } from '../context.ts';
import type { HarnessName } from '../harnesses/catalog.ts';
import type { JobRow } from '../jobs/schema.ts';
import { requireJob } from '../jobs/store.ts';
import type { JobBrief } from './protocol.ts';

type Earlier = NonNullable<JobBrief['earlier']>;
type Files = Pick<Earlier, 'work' | 'ignored_url'>;

/** The newest that the job's own attempts have saved, or else what its session has. */
export async function earlierOf(
  context: Context,
  job: JobRow,
  harness: HarnessName,
): Promise<Earlier | null> {
  const { resume } = job;
  // A script can't go on in the middle, so it runs again from what it had before.
  const interruption = harness === 'script' ? null : job.interruption;
  const last = (interruption ?? resume)?.attempt_number ?? null;
  const session = resume ? null : await filesOfSession(context, job);
  if (last === null && !session) return null;

  const chain = attemptsBackFrom(context, job, last);
  const startsOver = harness === 'script' && resume && SCRIPT_STARTS_OVER.includes(resume.cause);
  const saver = await first(chain(), (one) => hasFinalWork(one) || one.checkpoint !== null);
  const work = saver ? await unlandedWork(context, job, saver) : (session?.work ?? null);
  const packer = job.workspace.mode === 'session' && (await first(chain(), hasIgnoredFiles));
  const forgets = harness === 'script' || interruption?.cause === 'restart';
  return {
    work: startsOver ? null : work,
    conversation_url: forgets ? null : await newestConversation(context, chain()),
    compacts: interruption?.cause === 'loop',
    ignored_url: packer
      ? await linkToArtifact(context, packer, 'ignored')
      : (session?.ignored_url ?? null),
    // An attempt that was only cut short has pushed and finished nothing that this one could count.
    is_own: resume !== null,
  };
}

/** Gives walks from the newest attempt back. Each reads only as far as it goes, and no row twice. */
function attemptsBackFrom(
  context: Context,
  job: JobRow,
  last: number | null,
): () => AsyncGenerator<AttemptRow> {
  const read = new Map<number, AttemptRow>();
  return async function* walk(): AsyncGenerator<AttemptRow> {
    for (let number = last; number !== null; ) {
      const attempt: AttemptRow =
        read.get(number) ?? (await requireAttempt(context, job.id, number));
      read.set(number, attempt);
      yield attempt;
      number = attempt.goes_on_from;
    }
  };
}

async function first(
  chain: AsyncIterable<AttemptRow>,
  fits: (attempt: AttemptRow) => boolean,
): Promise<AttemptRow | null> {
  for await (const attempt of chain) if (fits(attempt)) return attempt;
  return null;
}

function hasIgnoredFiles(attempt: AttemptRow): boolean {
  return attempt.artifacts.includes('ignored');
}

async function unlandedWork(
  context: Context,
  { landed }: JobRow,
  attempt: AttemptRow,
): Promise<Earlier['work']> {
  const hasLanded = landed !== null && landed.attempt_number >= attempt.attempt_number;
  return hasLanded ? null : await linkToNewestWork(context, attempt);
}

async function newestConversation(
  context: Context,
  chain: AsyncIterable<AttemptRow>,
): Promise<string | null> {
  for await (const attempt of chain) {
    const url =
      (await linkToArtifact(context, attempt, 'conversation')) ??
      (await linkToCheckpointedConversation(context, attempt));
    // What was said before a restart led nowhere.
    if (url || attempt.trigger_type === 'restart') return url;
  }
  return null;
}

async function filesOfSession(context: Context, job: JobRow): Promise<Files | null> {
  const key = await lastOfSession(context, job);
  if (!key) return null;
  const attempt = await requireAttempt(context, key.job_id, key.attempt_number);
  const owner = await requireJob(context, key.job_id);
  return {
    // Work that is to land has one owner, whatever session it was done in.
    work: owner.git.land ? null : await unlandedWork(context, owner, attempt),
    ignored_url: await linkToArtifact(context, attempt, 'ignored'),
  };
}
