import { endAttempt } from '../attempts/schema.ts';
import { ClaimPath } from '../claims/paths.ts';
import { toResume } from '../jobs/phases.ts';
import { fail, finish, holdBack, type Settled, toPerson } from '../work/outcomes.ts';
import { MOST_SEND_BACKS, type Verdict } from './schema.ts';

/** What the lander's verdict means for a job and its attempt. */
export function afterVerdict({ job, attempt }: Settled, verdict: Verdict, now: string): Settled {
  if (verdict.is === 'landed') {
    const { branch, commit } = verdict;
    const pushed = { resolved_branch: branch, pushed: true, commits: [commit] };
    const landed = { attempt_number: attempt.attempt_number, commit };
    const git = attempt.git && { ...attempt.git, ...pushed };
    return finish({ job: { ...job, landed }, attempt: { ...attempt, git } }, now);
  }
  if (verdict.is === 'failed') return fail({ job, attempt }, verdict.message, now);
  if (verdict.is === 'leaking')
    return holdBack({ job, attempt }, { ...verdict, is_finished: true }, now);
  if (verdict.is === 'changing rules') {
    return {
      job: toPerson(job, 'rules', verdict.message, now),
      attempt: endAttempt(attempt, 'succeeded', null, now),
    };
  }

  const failed = endAttempt(attempt, 'failed', verdict.message, now);
  if (job.send_backs >= MOST_SEND_BACKS) {
    const { kept_branch } = verdict;
    const where = kept_branch
      ? `Its work is on the branch ${kept_branch}.`
      : `\`cirrata job work ${job.id}\` fetches its work.`;
    const details = `It has been sent back ${job.send_backs} times. ${where}\n${verdict.message}`;
    return { job: toPerson({ ...job, kept_branch }, 'landing', details, now), attempt: failed };
  }
  // It takes the files first, so that nobody makes the same conflict again while it mends this one.
  const paths = verdict.paths.flatMap((path) => ClaimPath.safeParse(path).data ?? []);
  const resuming = toResume(job, 'sent back', { start: verdict.message, key: null });
  const parked = paths.length > 0 ? { reason: 'claim' as const, paths } : null;
  return {
    job: { ...resuming, parked, send_backs: job.send_backs + 1, updated_at: now },
    attempt: failed,
  };
}
