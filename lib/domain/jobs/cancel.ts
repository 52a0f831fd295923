import type { Stored, Write } from '../../aws/row-type.ts';
import { type AttemptRow, endAttempt } from '../attempts/schema.ts';
import { attempts, requireAttempt } from '../attempts/store.ts';
import type { Context } from '../context.ts';
import { SYSTEM_WORK } from '../work/schema.ts';
import { leases } from '../work/store.ts';
import { closeJob } from './phases.ts';
import type { JobRow } from './schema.ts';
import { jobWrites } from './store.ts';

/**
 * Ends an active job's attempt. An arm hears of it at its next heartbeat, and keeps its lease until
 * it has saved the work. Null if it is too late, since the work is being pushed.
 */
export async function stopAttempt(
  context: Context,
  job: JobRow,
  status: 'cancelled' | 'succeeded' | 'failed',
  outcome: Partial<Pick<AttemptRow, 'error_message' | 'result_summary'>> = {},
): Promise<Write[] | null> {
  if (job.phase !== 'active') return [];
  const attempt = await requireAttempt(context, job.id, job.attempt_count);
  const writes = [
    attempts.replace({ ...endAttempt(attempt, status, null, context.now()), ...outcome }),
  ];

  const work_id = job.landing_since === null ? job.id : SYSTEM_WORK;
  const lease = await context.table.get(leases, { project_id: job.project_id, work_id });
  if (!lease?.attempts.some(({ job_id }) => job_id === job.id)) return writes;
  if (lease.push) return null;
  return [...writes, leases.replace({ ...lease, commands: [{ type: 'cancel' }] })];
}

export async function cancelWrites(
  context: Context,
  job: Stored<JobRow>,
  reason: string,
  change: Partial<JobRow> = {},
): Promise<Write[] | null> {
  const stop = await stopAttempt(context, job, 'cancelled');
  const cancelled = closeJob(job, { as: 'cancelled', reason }, context.now());
  return stop && [...jobWrites(job, { ...cancelled, ...change }), ...stop];
}

export const TOO_LATE = 'phase: too late to stop it; its work is being pushed.';
