import type { Write } from '../../aws/row-type.ts';
import { aboutJob, auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { SECRET_IN_COMMIT } from '../guard/schema.ts';
import { incidentWrites } from '../incidents/store.ts';
import type { JobRow } from '../jobs/schema.ts';
import type { Lease } from '../work/schema.ts';
import type { Leak } from './schema.ts';

/** `job` is as the leak has left it, at the time `now`. */
export function leakWrites(
  context: Context,
  { arm_id }: Lease,
  job: JobRow,
  { message }: Leak,
  now: string,
): Write[] {
  const asked = job.approval?.status === 'pending' && `Asked a person: ${job.approval.id}.`;
  const what = { action: 'git.push', reason: message, text: `The push was blocked. ${message}` };
  return [
    auditWrite(context, { ...aboutJob(job), ...what, type: 'secret', result: 'blocked' }),
    ...incidentWrites(context, job, {
      severity: 'high',
      type: SECRET_IN_COMMIT,
      description: message,
      detected_at: now,
      affected_arms: [arm_id],
      actions: ['Blocked the push.', asked || 'Sent the work back to its agent.'],
    }),
  ];
}
