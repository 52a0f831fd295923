import { z } from 'zod';
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { type Approval, type Decision, decided } from '../approvals/schema.ts';
import { attempts, requireAttempt } from '../attempts/store.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { withWaits } from '../graph/rules.ts';
import { decisionWrites } from '../incidents/store.ts';
import { singleLine, textUpTo } from '../input/fields.ts';
import { withLeaksAllowed } from '../leaks/schema.ts';
import { afterAnswer, isAboutCall } from '../permits/rules.ts';
import { shorten } from '../texts/schema.ts';
import { loadText, storeText } from '../texts/store.ts';
import { afterStuck } from '../work/interruptions.ts';
import { accept, toPerson } from '../work/outcomes.ts';
import { leases } from '../work/store.ts';
import { stopAttempt, TOO_LATE } from './cancel.ts';
import { closeJob, toResume } from './phases.ts';
import { type JobRow, jobFolder } from './schema.ts';
import { jobWrites, requireJob } from './store.ts';
import { type Job, jobView } from './view.ts';

/** The row keeps this much of a reason. The agent gets all of it. */
const REASON_CHARACTERS = 2048;

export const Comment = textUpTo(16 * 1024, '16 KB');
export const Reason = Comment.regex(/\S/, 'must not be empty');

export const Submit = z.strictObject({ summary: Reason, agent_id: singleLine(200).optional() });

export async function submitJob(
  context: Context,
  jobId: string,
  { summary, agent_id }: z.infer<typeof Submit>,
): Promise<Job> {
  const job = await retryOnConflict(async () => {
    const before = await requireJob(context, jobId);
    if (before.phase !== 'active' || before.landing_since !== null) {
      const state = before.landing_since ? 'landing' : before.phase;
      throw new Conflict(`Only a job that is being worked on can be submitted. This is ${state}.`);
    }
    if (agent_id && before.held_by && agent_id !== before.held_by) {
      throw new Conflict(`agent_id: the job is held by ${before.held_by}.`);
    }
    const result_summary = shorten(summary, REASON_CHARACTERS);
    const stop = await stopAttempt(context, before, 'succeeded', { result_summary });
    if (!stop) throw new Conflict(TOO_LATE);
    const after = toPerson({ ...before, result_summary }, 'review', summary, context.now());
    await context.table.commit([...jobWrites(before, after), ...stop]);
    return after;
  });
  await nudgeProject(context, job.project_id);
  return jobView(job, await loadText(context, job.description));
}

/** Answers whatever the job waits for a person for, unless `choose` refuses it. */
export async function decideJob(
  context: Context,
  jobId: string,
  decision: Decision,
  choose: (current: Approval | null) => Approval = requirePending,
): Promise<Job> {
  const job = await retryOnConflict(async () => {
    const before = await requireJob(context, jobId);
    const approval = decided(choose(before.approval), decision, context.now());
    const { job, writes } = await afterDecision(context, { ...before, approval }, decision);
    // What it depends on may have failed while it was with the person.
    const after = withWaits(job, job.waits, context.now());
    const noted = await decisionWrites(context, approval);
    await context.table.commit([...jobWrites(before, after), ...writes, ...noted]);
    return after;
  });
  await nudgeProject(context, job.project_id);
  return jobView(job, await loadText(context, job.description));
}

function requirePending(approval: Approval | null): Approval {
  if (approval?.status === 'pending') {
    if (!isAboutCall(approval)) return approval;
    // A running job may ask about another call at any moment.
    throw new Conflict(
      `A call is answered by its own id: see \`cirrata approvals show ${approval.id}\`.`,
    );
  }
  throw new Conflict('The job is not in review, and waits for no approval.');
}

async function afterDecision(
  context: Context,
  job: JobRow & { approval: Approval },
  { status, by, comment }: Decision,
): Promise<{ job: JobRow; writes: Write[] }> {
  const store = (text: string) => storeText(context, `${jobFolder(job.id)}/feedback`, text);
  if (job.approval.kind === 'question') {
    const text = await store(`A person has ${status} your request. ${comment ?? ''}`.trim());
    return { job: toResume({ ...job, parked: null }, 'approval', text), writes: [] };
  }
  if (job.step && job.approval.kind === 'run') {
    const now = context.now();
    const approved = { ...job, step: { ...job.step, is_approved: true }, updated_at: now };
    const rejection = { as: 'cancelled', reason: `${by} rejected it. ${comment}` } as const;
    return { job: status === 'approved' ? approved : closeJob(job, rejection, now), writes: [] };
  }
  if (job.approval.kind === 'stuck')
    return { job: afterStuck(job, { status, by, comment }, context.now()), writes: [] };
  if (isAboutCall(job.approval)) return { job: afterAnswer(job, context.now()), writes: [] };
  const isAllowing = job.approval.kind === 'secret' && status === 'approved';
  if (isAllowing && !job.git.land) {
    const allowed = { ...withLeaksAllowed(job), review_status: null };
    return { job: toResume(allowed, 'allowed', null), writes: [] };
  }
  const reviewed = {
    ...(isAllowing ? withLeaksAllowed(job) : job),
    review_status: status,
    reviewer: by,
  };
  const attempt = await requireAttempt(context, job.id, job.attempt_count);
  if (status === 'rejected') {
    const reason = comment ?? 'No reason was given.';
    // Another run would only write the same again.
    if (job.approval.kind === 'secret' && attempt.harness === 'script') {
      const closing = {
        as: 'failed',
        reason: `${by} rejected ${job.approval.id}. ${reason}`,
      } as const;
      return { job: closeJob(reviewed, closing, context.now()), writes: [] };
    }
    const rejected = { rejection_reason: shorten(reason, REASON_CHARACTERS), send_backs: 0 };
    return {
      job: toResume({ ...reviewed, ...rejected }, 'rejected', await store(reason)),
      writes: [],
    };
  }

  const lease = { project_id: job.project_id, work_id: job.id };
  if (job.git.land && (await context.table.get(leases, lease))) {
    throw new Conflict('Its arm is still saving the work. Try again in a few seconds.');
  }
  const may_change_rules = job.may_change_rules || job.approval.kind === 'rules';
  const accepted = accept({ job: { ...reviewed, may_change_rules }, attempt }, [], context.now());
  return {
    job: accepted.job,
    writes: [attempts.replace({ ...accepted.attempt, rev: attempt.rev })],
  };
}
