import { BRAIN } from '../activity/schema.ts';
import { aboutJob, auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { withWaits } from '../graph/rules.ts';
import { jobWrites, requireJob } from '../jobs/store.ts';
import { afterAnswer } from '../permits/rules.ts';
import { elapsed, spanOf } from '../time.ts';
import { decided } from './schema.ts';

/** Rejects a call that nobody has answered in time. */
export async function expireApproval(context: Context, jobId: string): Promise<void> {
  const job = await requireJob(context, jobId);
  const now = context.now();
  if (job.approval?.status !== 'pending' || !job.approval.expires_at) return;
  const { id, created_at, expires_at } = job.approval;
  if (expires_at > now) return;

  const comment = `Nobody answered within ${spanOf(elapsed(created_at, expires_at))}.`;
  const approval = decided(job.approval, { status: 'rejected', by: BRAIN, comment }, now);
  const after = afterAnswer({ ...job, approval }, now);
  const what = {
    action: 'approval.expire',
    target: id,
    reason: comment,
    text: `${id} is rejected. ${comment}`,
  };
  await context.table.commit([
    ...jobWrites(job, withWaits(after, after.waits, now)),
    auditWrite(context, {
      ...aboutJob(job),
      ...what,
      type: 'guard',
      actor: BRAIN,
      result: 'blocked',
    }),
  ]);
}
