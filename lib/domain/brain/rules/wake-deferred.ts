import { EXPIRING, headOfRank } from '../../queues/schema.ts';
import type { Action, Snapshot } from '../schema.ts';

/** Acts on each job whose time has come: to start, or to have its unanswered call denied. */
export function wakeDeferred({ deferred }: Snapshot, now: string): Action[] {
  return deferred
    .filter((entry) => headOfRank(entry) <= now)
    .map((entry) => ({ type: entry.state === EXPIRING ? 'expire' : 'wake', jobId: entry.job_id }));
}
