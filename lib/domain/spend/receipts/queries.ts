import type { AttemptRow } from '../../attempts/schema.ts';
import { attemptId } from '../../attempts/start.ts';
import { attempts, requireAttempt } from '../../attempts/store.ts';
import { readConfig } from '../../config/store.ts';
import type { Context } from '../../context.ts';
import { NotFound } from '../../errors.ts';
import type { JobRow } from '../../jobs/schema.ts';
import { requireJob } from '../../jobs/store.ts';
import { requireProject } from '../../projects/store.ts';
import { elapsed } from '../../time.ts';
import { leases } from '../../work/store.ts';
import { computeFor } from '../compute.ts';
import { type JobSpend, usdText } from '../schema.ts';
import { jobTallies, type Spender } from '../store.ts';
import { costOf } from '../totals.ts';
import { NOTHING } from '../usage.ts';
import { billedFor, receiptOf } from './assemble.ts';
import type { Comparison, Receipt } from './schema.ts';

/** With no number, that of the last attempt. */
export async function getReceipt(
  context: Context,
  jobId: string,
  number: number | undefined,
): Promise<Receipt> {
  const job = await requireJob(context, jobId);
  if (job.attempt_count === 0) {
    throw new NotFound(`The job ${job.id} has not started, and so has no receipt.`);
  }
  return receiptOf(await readSpender(context, job, number ?? job.attempt_count), context.now());
}

export async function getReceiptById(
  context: Context,
  jobId: string,
  id: string,
): Promise<Receipt> {
  const job = await requireJob(context, jobId);
  for (let number = 1; number <= job.attempt_count; number++) {
    if (attemptId(job.id, number) !== id) continue;
    return receiptOf(await readSpender(context, job, number), context.now());
  }
  throw new NotFound(
    `attempt_id: the job ${job.id} has no attempt ${id}. GET /jobs/${job.id}/attempts lists them.`,
  );
}

export async function compareAttempts(
  context: Context,
  jobId: string,
  numbers: number[],
  withReceipts: boolean,
): Promise<Comparison> {
  const job = await requireJob(context, jobId);
  const compared = numbers.map(async (number) => {
    const spender = await readSpender(context, job, number);
    const { attempt_number, status, started_at, ended_at } = spender.attempt;
    const receipt = withReceipts ? receiptOf(spender, context.now()) : undefined;
    const cost = costOf([billedFor(spender.attempt)]);
    return { attempt_number, status, started_at, ended_at, ...cost, receipt };
  });
  return { job_id: job.id, attempts: await Promise.all(compared) };
}

export async function getJobSpend(context: Context, jobId: string): Promise<JobSpend> {
  const job = await requireJob(context, jobId);
  const key = { job_id: job.id };
  const rows = await context.table.list(attempts, key);
  const all = await Promise.all(rows.map((attempt) => soFar(context, job, attempt)));
  const { cost_micros, tokens, unpriced_tokens } =
    (await context.table.get(jobTallies, key)) ?? NOTHING;
  return {
    ...key,
    summary: { ...costOf(all.map(billedFor)), attempts: all.length },
    with_children: { model_usd: usdText(cost_micros), tokens, unpriced_tokens },
  };
}

async function readSpender(context: Context, job: JobRow, number: number): Promise<Spender> {
  const [project, attempt] = await Promise.all([
    requireProject(context, job.project_id, { include_deleted: true }),
    requireAttempt(context, job.id, number),
  ]);
  return { project, job, attempt: await soFar(context, job, attempt) };
}

/** Until its arm lets go, an attempt's time is on the lease. */
async function soFar(context: Context, job: JobRow, attempt: AttemptRow): Promise<AttemptRow> {
  if (attempt.compute) return attempt;
  const lease = await context.table.get(leases, { project_id: job.project_id, work_id: job.id });
  if (lease?.attempts[0]?.attempt_number !== attempt.attempt_number) return attempt;
  const heldMs = Math.max(elapsed(lease.claimed_at, context.now()), 0);
  const rates = (await readConfig(context)).compute;
  const compute = computeFor(context.deployment.armSize, rates, heldMs);
  return { ...attempt, compute, stages: lease.vitals?.stages ?? null };
}
