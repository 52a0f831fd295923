/** Attempts as Eve shows them under a project, and the two ways to ask for another. */

import { z } from 'zod';
import { withdrawn } from '../approvals/schema.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict, NotFound } from '../errors.ts';
import { unsupported } from '../input/fields.ts';
import { type Page, type PageQuery, takePage } from '../input/paging.ts';
import { takenOver } from '../jobs/author.ts';
import { ResolvedGit } from '../jobs/git-policy.ts';
import { isClosed, isWaitingPhase, reopenJob, toResume } from '../jobs/phases.ts';
import { Description } from '../jobs/requests.ts';
import { type JobRow, jobFolder } from '../jobs/schema.ts';
import { changeJob, requireJob } from '../jobs/store.ts';
import { refuseIfNotItsOwnToRetry } from '../jobs/update.ts';
import { requireProject } from '../projects/store.ts';
import { storeText } from '../texts/store.ts';
import { Timestamp } from '../time.ts';
import type { AttemptRow } from './schema.ts';
import { attemptId } from './start.ts';
import { attempts, requireAttempt } from './store.ts';

export const AttemptSummary = z
  .object({
    attempt_id: z.string(),
    attempt_number: z.int(),
    job_id: z.string(),
    status: z.string().meta({ description: '`pending` until an arm has claimed it.' }),
    created_at: Timestamp,
    updated_at: Timestamp,
    git: ResolvedGit.optional(),
  })
  .meta({ id: 'AttemptSummary' });
type AttemptSummary = z.infer<typeof AttemptSummary>;

export const ContinueAttempt = z.strictObject({
  text: Description,
  data: unsupported({}),
  attachments: unsupported([]),
  variant: unsupported(),
  retry_process_id: unsupported(),
});

interface JobPath {
  project_id: string;
  job_id: string;
}

export async function requireJobIn(context: Context, path: JobPath): Promise<JobRow> {
  const project = await requireProject(context, path.project_id);
  const job = await requireJob(context, path.job_id);
  if (job.project_id === project.id) return job;
  throw new NotFound(`job_id: this project has no job "${job.id}".`);
}

function summaryOf(row: AttemptRow): AttemptSummary {
  const times = { created_at: row.started_at, updated_at: row.ended_at ?? row.started_at };
  return AttemptSummary.parse({ ...row, ...times, attempt_id: row.id });
}

function nextAttemptOf({ id, attempt_count, updated_at }: JobRow): AttemptSummary {
  const attempt_number = attempt_count + 1;
  const ids = { attempt_id: attemptId(id, attempt_number), attempt_number, job_id: id };
  return { ...ids, status: 'pending', created_at: updated_at, updated_at };
}

export async function listSummaries(
  context: Context,
  path: JobPath,
  query: PageQuery,
): Promise<Page<AttemptSummary>> {
  const job = await requireJobIn(context, path);
  return await takePage(context.table.rows(attempts, { job_id: job.id }), query, summaryOf);
}

export async function getSummary(
  context: Context,
  path: JobPath,
  number: number,
): Promise<AttemptSummary> {
  const job = await requireJobIn(context, path);
  if (job.phase === 'ready' && number === job.attempt_count + 1) return nextAttemptOf(job);
  return summaryOf(await requireAttempt(context, job.id, number));
}

/** Runs the job afresh. */
export function retry(context: Context, path: JobPath): Promise<AttemptSummary> {
  return again(context, path, (job, now) => {
    if (job.phase === 'cancelled' || isWaitingPhase(job.phase)) return reopenJob(job, 'ready', now);
    const hint = job.phase === 'done' ? ' `cirrata job continue` asks more of it.' : '';
    throw new Conflict(`The job is ${job.phase}, and can't be retried.${hint}`);
  });
}

/** Goes on from an attempt that has ended, with its work, its conversation and more to do. */
export function continueAttempt(
  context: Context,
  path: JobPath,
  attempt_number: number,
  { text }: z.infer<typeof ContinueAttempt>,
): Promise<AttemptSummary> {
  return again(context, path, async (job, now) => {
    await requireAttempt(context, job.id, attempt_number);
    if (!isClosed(job) && job.phase !== 'review') {
      throw new Conflict(`The job is ${job.phase}. It can be continued once it has ended.`);
    }
    const stored = await storeText(context, `${jobFolder(job.id)}/feedback`, text);
    const approval = withdrawn(job.approval, now);
    const open = { ...reopenJob(job, 'ready', now), approval, review_status: null, send_backs: 0 };
    const resume = { cause: 'continued', attempt_number, text: stored } as const;
    return { ...toResume(takenOver(context, open), resume.cause, stored), resume };
  });
}

async function again(
  context: Context,
  path: JobPath,
  change: (job: JobRow, now: string) => JobRow | Promise<JobRow>,
): Promise<AttemptSummary> {
  const { id, project_id } = await requireJobIn(context, path);
  const job = await changeJob(context, id, (before, now) => {
    refuseIfNotItsOwnToRetry(before);
    return change(before, now);
  });
  await nudgeProject(context, project_id);
  return nextAttemptOf(job);
}
