import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { isClosed } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { requireJob } from '../jobs/store.ts';
import { requireRun } from '../runs/store.ts';
import { loadText } from '../texts/store.ts';
import { elapsed, SECOND } from '../time.ts';
import { longPoll } from './long-poll.ts';
import { resultJsonIn } from './result-block.ts';
import {
  type Attempt,
  type AttemptRow,
  attemptView,
  type JobResult,
  type StillWaiting,
} from './schema.ts';
import { attempts, requireAttempt } from './store.ts';

export async function listAttempts(context: Context, jobId: string): Promise<Attempt[]> {
  const job = await requireJob(context, jobId);
  return (await context.table.list(attempts, { job_id: job.id })).map(attemptView);
}

/** The job's last attempt, with the `result_json` of however long a text. */
export async function attemptWithResult(context: Context, job: JobRow): Promise<Attempt> {
  const attempt = await requireAttempt(context, job.id, job.attempt_count);
  const { resultJson } = await resultOfAttempt(context, attempt);
  return { ...attemptView(attempt), result_json: resultJson };
}

/** How the job ended or, given a number, how that attempt did. */
export async function getResult(
  context: Context,
  jobId: string,
  attemptNumber: number | undefined,
): Promise<JobResult> {
  const job = await requireJob(context, jobId);
  if (attemptNumber === undefined) {
    if (isClosed(job)) return await resultOfJob(context, job);
    // A reviewer needs to see what there is to review.
    if (job.phase === 'review') return await getResult(context, jobId, job.attempt_count);
  } else {
    const attempt = await requireAttempt(context, job.id, attemptNumber);
    if (attempt.status !== 'running') return await resultOfAttempt(context, attempt);
  }
  throw new Conflict(
    `The job ${job.id} is ${job.phase}, and has no result yet. ` +
      `\`cirrata job follow ${job.id}\` waits for it.`,
  );
}

export async function waitForJob(
  context: Context,
  jobId: string,
  seconds: number,
): Promise<JobResult | StillWaiting> {
  const started = context.now();
  const job = await longPoll(context, seconds, () => requireJob(context, jobId), isClosed);
  if (isClosed(job)) return await resultOfJob(context, job);
  return {
    jobId,
    status: 'timeout',
    phase: job.phase,
    elapsed: Math.round(elapsed(started, context.now()) / SECOND),
    message: `The job is still ${job.phase}. Ask again to go on waiting.`,
  };
}

/** The job has the last word: it may have been cancelled, or refused, after its last attempt. */
export async function resultOfJob(context: Context, job: JobRow): Promise<JobResult> {
  if (job.phase === 'done' && job.attempt_count === 0) return await resultWithNoArm(context, job);
  const last = job.attempt_count > 0 && (await requireAttempt(context, job.id, job.attempt_count));
  const result = last ? await resultOfAttempt(context, last) : emptyResult(job.id);
  if (job.phase === 'done') return result;
  const status = job.failure_disposition === 'cancelled' ? 'cancelled' : 'failed';
  return { ...result, status, errorMessage: job.close_reason };
}

/** Of an action, or of a step that was skipped. A run's own job has the result of its last step. */
async function resultWithNoArm(context: Context, job: JobRow): Promise<JobResult> {
  const { id: jobId, step } = job;
  const last = step?.name === null && (await requireRun(context, step.run_id)).steps.at(-1);
  const own = { resultText: job.result_summary, resultJson: step?.outputs ?? null };
  const { resultText, resultJson } = last
    ? await resultOfJob(context, await requireJob(context, last.job_id))
    : own;
  return { ...emptyResult(jobId), status: 'succeeded', resultText, resultJson };
}

export async function resultOfAttempt(context: Context, attempt: AttemptRow): Promise<JobResult> {
  const { token_input: input, token_output: output } = attempt;
  const resultText = attempt.result_text && (await loadText(context, attempt.result_text));
  return {
    ...emptyResult(attempt.job_id),
    attemptId: attempt.id,
    attemptNumber: attempt.attempt_number,
    status: attempt.status,
    exitCode: attempt.exit_code,
    resultText,
    resultJson: resultJsonIn(resultText ?? ''),
    git: attempt.git,
    durationMs: attemptView(attempt).duration_ms,
    tokenUsage: input === null || output === null ? null : { input, output },
    errorMessage: attempt.error_message,
    savedWork: attempt.saved_work,
  };
}

function emptyResult(jobId: string): JobResult {
  return {
    jobId,
    status: 'cancelled',
    exitCode: null,
    resultText: null,
    resultJson: null,
    durationMs: null,
    tokenUsage: null,
    errorMessage: null,
    savedWork: null,
  };
}
