import { isUnmet } from '../graph/rules.ts';
import { isBackingOff, isClosed } from './phases.ts';
import type { JobRow } from './schema.ts';

export type WaitingState = 'ready' | 'blocked' | 'parked' | 'deferred' | 'backlog';

export function isBlocked(job: JobRow): boolean {
  if (job.step?.is_held || job.step?.is_action) return true;
  return job.waits.some((wait) => wait.source !== 'parking' && isUnmet(wait));
}

/** One that parked for other jobs is free again as soon as they have ended. */
export function isParked(job: JobRow): boolean {
  const { parked, waits } = job;
  if (job.paused) return true;
  return parked !== null && !isBackingOff(job) && (parked.reason !== 'jobs' || waits.some(isUnmet));
}

/** Of a job that is an idea, in the backlog or ready. Only the state `ready` is offered to arms. */
export function waitingStateOf(job: JobRow): WaitingState {
  if (isBlocked(job)) return 'blocked';
  if (job.phase !== 'ready') return 'backlog';
  if (isParked(job)) return 'parked';
  // The brain writes the row again when its time has come.
  return (job.defer_until ?? '') > job.updated_at ? 'deferred' : 'ready';
}

/** A job that waits for a person, for money, for long, or for a job that may need its files, holds nothing up. */
export function mayHoldClaims(job: JobRow): boolean {
  if (job.phase === 'active') return true;
  if (isClosed(job) || job.approval?.status === 'pending') return false;
  if (job.paused || job.parked?.reason === 'budget' || isBackingOff(job)) return false;
  const isShelved = job.phase !== 'ready' && job.attempt_count > 0;
  return !isShelved && !isBlocked(job);
}
