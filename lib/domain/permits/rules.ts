/** What a person's answer about one call means for its job. */
import { type Approval, withdrawn } from '../approvals/schema.ts';
import { closeJob, isWaitingPhase, toResume } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { shorten } from '../texts/schema.ts';

/** An agent that has been told yes makes that call next. More are only ever left over. */
const MOST_GRANTS = 20;
const LONGEST_COMMENT = 4096;

export function isAboutCall({ kind }: Approval): boolean {
  return kind === 'call' || kind === 'guard';
}

export function describeAnswer({ status, comment }: Approval): string {
  const answer =
    status === 'approved'
      ? 'A person has approved the call that was held. Make it again, in the same folder of your ' +
        "checkout, changing nothing but the checkout's own path. It is good for that call, once."
      : 'The call that was held has been rejected, and did not run. Do not get round this.';
  return `${answer} ${shorten(comment ?? '', LONGEST_COMMENT)}`.trim();
}

/** A yes is for the work as it then stood, and not for what a later attempt makes of it. */
export function withoutGrants(job: JobRow): JobRow {
  return { ...job, permits: { ...job.permits, granted: [] } };
}

/** For a job whose approval has just been decided. One that still runs hears of it from its arm. */
export function afterAnswer(job: JobRow, now: string): JobRow {
  const { asked, granted } = job.permits;
  const grant = asked && job.approval?.status === 'approved' ? [asked.digest] : [];
  const permits = { asked, granted: [...granted, ...grant].slice(-MOST_GRANTS) };
  const answered = { ...job, permits, updated_at: now };
  return job.phase === 'active' ? answered : withOpenCall(answered, now);
}

/**
 * For a job that no arm has any more, however its lease ended. It stays parked while its call waits
 * for a person, so that no crash gets round the question.
 */
export function withOpenCall(job: JobRow, now: string): JobRow {
  const { approval, permits } = job;
  if (!permits.asked) return job;
  const told = { ...job, permits: { ...permits, asked: null } };
  if (!approval || !isAboutCall(approval)) return told;
  if (!isWaitingPhase(job.phase)) return { ...told, approval: withdrawn(approval, now) };
  if (approval.status === 'pending') return { ...job, parked: { reason: 'approval', paths: [] } };

  if (approval.status === 'rejected' && (approval.kind === 'guard' || permits.asked.is_script)) {
    const reason =
      `${approval.decided_by} rejected ${approval.id}. ${approval.comment ?? ''}`.trim();
    return closeJob(job, { as: approval.kind === 'guard' ? 'cancelled' : 'failed', reason }, now);
  }
  if (permits.asked.is_script) return { ...told, parked: null };
  const text = { start: describeAnswer(approval), key: null };
  return { ...toResume({ ...told, parked: null }, 'approval', text), phase: job.phase };
}
