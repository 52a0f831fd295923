import { createHash } from 'node:crypto';
import { z } from 'zod';
import { shorten } from '../texts/schema.ts';
import { Timestamp } from '../time.ts';

export const ApprovalKind = z.enum([
  'review',
  'question',
  'landing',
  'rules',
  'merge',
  'stuck',
  'call',
  'guard',
  'secret',
  'run',
]);
export type ApprovalKind = z.infer<typeof ApprovalKind>;

/** Withdrawn: the matter ended in another way, such as a cancel. */
export const ApprovalStatus = z.enum(['pending', 'approved', 'rejected', 'withdrawn']);

export const LONGEST_APPROVAL_TEXT = 4096;

const SENDS_BACK = 'The agent tries again, and is given your reason.';

/** What each answer does. */
const CHOICES: Record<ApprovalKind, { on_approve: string; on_reject: string }> = {
  review: { on_approve: 'The job is done, once its work has landed.', on_reject: SENDS_BACK },
  question: {
    on_approve: 'The agent goes on, and is told yes.',
    on_reject: 'The agent goes on, and is told no and why.',
  },
  landing: {
    on_approve: 'Its branch, with any commits that you have added, tries to land again.',
    on_reject: SENDS_BACK,
  },
  rules: { on_approve: 'Its work lands, with this change.', on_reject: SENDS_BACK },
  stuck: {
    on_approve: 'The agent starts again on its files, and is given your comment.',
    on_reject: 'The job is cancelled. Its work is kept.',
  },
  call: {
    on_approve: 'This very call may be made, once.',
    on_reject: 'The agent goes on without it, and is told why. A script fails.',
  },
  guard: {
    on_approve: 'The job goes on, and this very call may be made, once.',
    on_reject: 'The job is cancelled. Its work is kept.',
  },
  secret: {
    on_approve:
      'Its work is pushed, with what was found. The scan passes over values that the ' +
      'repository has, so change a real secret afterwards.',
    on_reject: `${SENDS_BACK} A script fails.`,
  },
  run: { on_approve: 'It runs.', on_reject: 'It does not run, nor does what depends on it.' },
  merge: {
    on_approve: 'The branches are looked at again. Merge them by hand first.',
    on_reject: 'Nothing changes, and you are asked again at the next commit.',
  },
};

/** The one way in which anything goes to a person. */
export const Approval = z
  .object({
    id: z.string(),
    project_id: z.string(),
    job_id: z.string().nullable(),
    kind: ApprovalKind,
    status: ApprovalStatus,
    title: z.string(),
    details: z.string(),
    on_approve: z.string(),
    on_reject: z.string(),
    created_at: Timestamp,
    /** When it was announced again, for want of an answer. */
    escalated_at: Timestamp.nullable(),
    expires_at: Timestamp.nullable()
      .default(null)
      .meta({ description: 'When it is rejected, unless somebody has answered.' }),
    incident_id: z.string().nullable().default(null),
    decided_at: Timestamp.nullable(),
    decided_by: z.string().nullable(),
    comment: z.string().nullable(),
  })
  .meta({ id: 'Approval' });
export type Approval = z.infer<typeof Approval>;

export interface Decision {
  status: 'approved' | 'rejected';
  by: string;
  comment: string | null;
}

export function newApproval(
  matter: Pick<Approval, 'project_id' | 'job_id' | 'kind' | 'title' | 'details'> &
    Partial<Pick<Approval, 'expires_at' | 'incident_id'>>,
  now: string,
): Approval {
  const digest = createHash('sha256')
    .update(JSON.stringify([matter, now]))
    .digest('hex');
  return {
    expires_at: null,
    incident_id: null,
    ...matter,
    ...CHOICES[matter.kind],
    id: `apr_${digest.slice(0, 12)}`,
    status: 'pending',
    details: shorten(matter.details, LONGEST_APPROVAL_TEXT),
    created_at: now,
    escalated_at: null,
    decided_at: null,
    decided_by: null,
    comment: null,
  };
}

/** An agent can't go on without the answer. Reviews and landings may wait for the morning. */
export function mayEscalate(approval: Approval | null): approval is Approval {
  if (approval?.status !== 'pending' || approval.escalated_at !== null) return false;
  return ['question', 'stuck', 'call', 'guard'].includes(approval.kind);
}

export function decided(
  approval: Approval,
  { status, by, comment }: Decision,
  now: string,
): Approval {
  return { ...approval, status, decided_by: by, comment, decided_at: now };
}

export function withdrawn(approval: Approval | null, now: string): Approval | null {
  if (approval?.status !== 'pending') return approval;
  return { ...approval, status: 'withdrawn', decided_at: now };
}
