/** What each way of ending a run means for the job and its attempt. */
import { type ApprovalKind, newApproval } from '../approvals/schema.ts';
import { type AttemptRow, endAttempt } from '../attempts/schema.ts';
import type { Config } from '../config/schema.ts';
import { childrenGroup, newWait } from '../graph/schema.ts';
import { NO_STRIKES } from '../health/ladder.ts';
import { incidentIdOf } from '../incidents/schema.ts';
import { closeJob, toResume } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { isBlocked } from '../jobs/states.ts';
import type { Leak } from '../leaks/schema.ts';
import { withOpenCall, withoutGrants } from '../permits/rules.ts';
import { later, SECOND } from '../time.ts';
import { type Halt, haltIn } from './commands.ts';
import { halted, interrupted, toGoOn } from './interruptions.ts';
import type { Parking, Report } from './protocol.ts';
import type { Lease } from './schema.ts';

export interface Settled {
  job: JobRow;
  attempt: AttemptRow;
}

interface Ending extends Settled {
  lease: Lease;
  report: Report;
  config: Config;
  now: string;
}

/** Before each further run of a job that says it waits, and has nothing new to wait for. */
const WAIT_IN_VAIN_SECONDS = [15, 60, 300, 900];

/** A decision replaces it. Without one, being resumed must not read as a yes. */
const UNANSWERED = {
  start: 'Your request was withdrawn, and nobody has approved it. Ask again if you still need to.',
  key: null,
};

const TITLES: Record<
  Exclude<ApprovalKind, 'merge' | 'stuck' | 'call' | 'guard' | 'run'>,
  string
> = {
  review: 'Review',
  question: 'The agent asks',
  landing: 'It does not land',
  rules: 'It changes the rules',
  secret: 'Its work seems to hold a secret',
};

/** Work that has come to its own end before a halt could reach it keeps that end. */
const CUT_SHORT: Report['outcome'][] = ['interrupted', 'crashed', 'postponed'];

export function settle(ending: Ending): Settled {
  const { job, attempt } = byOutcome(ending);
  return { job: withOpenCall(job, ending.now), attempt };
}

function byOutcome(reported: Ending): Settled {
  const { report, now } = reported;
  const ending = { ...reported, job: { ...reported.job, updated_at: now } };
  const halt = haltIn(ending.lease.commands);
  if (halt && CUT_SHORT.includes(report.outcome)) return obey(ending, halt);
  switch (report.outcome) {
    case 'interrupted':
      return requeue(ending, 'cancelled', 'The arm was told to stop.');
    case 'crashed':
      return loseTry(ending, report.message);
    case 'postponed':
      return requeue(ending, 'cancelled', report.message);
    case 'failed': {
      const job = { ...withUnconfirmedPush(ending), interruption: null };
      const timedOut = report.timed_out && interrupted(ending.job, ending.lease, 'time limit');
      const { interruption } = timedOut || job;
      return fail({ ...ending, job: { ...job, interruption } }, report.message, now);
    }
    case 'parked':
      // Or it would go on at once, with nobody asked, and perhaps again and again.
      if (report.parking.reason === 'call' && !ending.job.permits.asked) {
        return loseTry(ending, 'The guard could not ask a person about a call.');
      }
      return park(withOutcome(ending), report.parking, now);
    case 'succeeded':
      return succeed(withOutcome(ending), report.contested, now);
    case 'leaking':
      return holdBack(withOutcome(ending), report, now);
    case 'pushed earlier':
      return succeed(withOutcome(ending), [], now);
    case 'merged':
    case 'synced':
      throw new Error(`The outcome ${report.outcome} belongs to no attempt.`);
  }
}

function withOutcome({ job, attempt }: Settled): Settled {
  const { git, result_summary } = attempt;
  const outcome = { resolved_git: git, result_summary, lost_tries: 0, is_reworded: false };
  return { job: { ...job, ...outcome, interruption: null }, attempt };
}

function succeed(settled: Settled, contested: string[], now: string): Settled {
  const { attempt } = settled;
  // Until now an arm that had stalled could still make its push, even while the job was parked.
  const job = {
    ...withoutGrants(settled.job),
    strikes: NO_STRIKES,
    paused: false,
    unconfirmed_pushes: [],
  };
  // A person's words came too late for this attempt. A script would never hear them.
  if (job.prompts.length > 0 && attempt.harness !== 'script') {
    const continued = toResume({ ...job, paused: settled.job.paused }, 'continued', null);
    return { job: continued, attempt: endAttempt(attempt, 'succeeded', null, now) };
  }
  if (job.review_required === 'none') return accept({ job, attempt }, contested, now);
  return {
    job: toPerson(job, 'review', job.result_summary ?? 'It gave no account of its work.', now),
    attempt: endAttempt(attempt, 'succeeded', null, now),
  };
}

/** Work that has changed files which others hold lands after theirs. */
export function accept({ job, attempt }: Settled, contested: string[], now: string): Settled {
  // A plan item that changed nothing still has its box to land.
  const hasBox = job.plan_item?.kind === 'item' && job.landed === null;
  if (!job.git.land || (attempt.saved_work === null && !hasBox))
    return finish({ job, attempt }, now);
  const parked = contested.length > 0 ? { reason: 'claim' as const, paths: contested } : null;
  return {
    job: { ...job, phase: 'active', parked, landing_since: now, lost_tries: 0, updated_at: now },
    attempt: { ...attempt, status: 'running', error_message: null, ended_at: null },
  };
}

export function finish({ job, attempt }: Settled, now: string): Settled {
  return {
    job: closeJob({ ...job, resolved_git: attempt.git }, { as: 'done' }, now),
    attempt: endAttempt(attempt, 'succeeded', null, now),
  };
}

export function fail({ job, attempt }: Settled, reason: string, now: string): Settled {
  return {
    job: closeJob({ ...job, resolved_git: attempt.git }, { as: 'failed', reason }, now),
    attempt: endAttempt(attempt, 'failed', reason, now),
  };
}

/** The agent gets one chance to take it out. What is then still there is for a person to judge. */
export function holdBack(
  { job, attempt }: Settled,
  { leak, is_finished }: { leak: Leak; is_finished: boolean },
  now: string,
): Settled {
  const leaks = { ...job.leaks, found: leak.fingerprints, is_finished };
  const held = { ...withoutGrants(job), leaks, updated_at: now };
  if (attempt.harness !== 'script' && job.leaks.found.length === 0) {
    return {
      job: toResume(held, 'secret', { start: leak.message, key: null }),
      attempt: endAttempt(attempt, 'failed', leak.message, now),
    };
  }
  return {
    job: toPerson(held, 'secret', leak.message, now),
    attempt: endAttempt(attempt, 'succeeded', null, now),
  };
}

export function toPerson(
  job: JobRow,
  kind: keyof typeof TITLES,
  details: string,
  now: string,
): JobRow {
  const incident_id = kind === 'secret' ? incidentIdOf(job.id, now) : null;
  const matter = { project_id: job.project_id, job_id: job.id, kind, details, incident_id };
  const approval = newApproval({ ...matter, title: `${TITLES[kind]}: ${job.title}` }, now);
  const asking = { ...job, approval, held_by: null, landing_since: null, updated_at: now };
  if (kind === 'question') return { ...asking, parked: { reason: 'approval', paths: [] } };
  return { ...asking, phase: 'review', review_status: 'pending', parked: null };
}

function park({ job, attempt }: Settled, parking: Parking, now: string): Settled {
  const parked = endAttempt(attempt, 'parked', null, now);
  const unanswered = toResume(job, 'approval', UNANSWERED);
  switch (parking.reason) {
    case 'claim':
      return { job: { ...toResume(job, 'claim', null), parked: parking }, attempt: parked };
    case 'approval':
      return { job: toPerson(unanswered, 'question', parking.question, now), attempt: parked };
    // Its approval is there already, and may even have been answered. A script has not begun.
    case 'call':
      return {
        job: job.permits.asked?.is_script ? { ...job, phase: 'ready' } : unanswered,
        attempt: parked,
      };
    case 'jobs':
      return awaitJobs({ job: toResume(job, 'jobs', null), attempt }, now);
  }
}

function awaitJobs({ job, attempt }: Settled, now: string): Settled {
  const jobs = job.child_count + job.waits.length;
  const isInVain = jobs === job.awaited.jobs && !isBlocked(job);
  const pause = isInVain ? WAIT_IN_VAIN_SECONDS[job.awaited.in_vain] : 0;
  if (pause === undefined) {
    return fail(
      { job, attempt },
      'It keeps saying that it waits, and has no job to wait for.',
      now,
    );
  }
  return {
    job: {
      ...job,
      parked: { reason: 'jobs', paths: [] },
      waits: [...job.waits, newWait(childrenGroup(job.id), 'waits_for', 'parking')],
      awaited: { jobs, in_vain: isInVain ? job.awaited.in_vain + 1 : 0 },
      defer_until: isInVain ? later(now, pause * SECOND) : job.defer_until,
    },
    // As in Eve: it has done what it set out to do.
    attempt: endAttempt(attempt, 'succeeded', null, now),
  };
}

function loseTry(ending: Ending, message: string): Settled {
  const lost_tries = ending.job.lost_tries + 1;
  // A last try that got as far as its push may have made it: one more looks at the remote.
  const allowed = ending.config.recovery.tries + (ending.lease.push ? 1 : 0);
  if (lost_tries >= allowed) {
    const remedy = `\`cirrata job retry ${ending.job.id}\` starts it afresh`;
    const reason = `Gave up after ${lost_tries} tries; ${remedy}. The last: ${message}`;
    return fail({ ...ending, job: withUnconfirmedPush(ending) }, reason, ending.now);
  }
  return requeue({ ...ending, job: { ...ending.job, lost_tries } }, 'failed', message);
}

function obey(ending: Ending, halt: Halt): Settled {
  const { job, attempt, lease, now } = ending;
  if (lease.kind === 'land') return { job, attempt };
  return {
    job: toGoOn(halted(withUnconfirmedPush(ending), lease, halt, now), now),
    attempt: endAttempt(attempt, 'parked', halt.message, now),
  };
}

/** Finished work keeps its place in the merge queue. Unfinished work gets a new attempt. */
function requeue(ending: Ending, status: 'failed' | 'cancelled', message: string): Settled {
  const { job, attempt, lease, now } = ending;
  if (lease.kind === 'land') return { job, attempt };
  const cause = status === 'failed' ? 'crash' : 'stop';
  return {
    job: toGoOn(interrupted(withUnconfirmedPush(ending), lease, cause), now),
    attempt: endAttempt(attempt, status, message, now),
  };
}

/** A lander needs no such record: it finds an earlier landing by the commit's trailer. */
function withUnconfirmedPush({ job, attempt, lease }: Ending): JobRow {
  if (!lease.push || lease.kind === 'land') return job;
  const push = { ...lease.push, attempt_number: attempt.attempt_number };
  return { ...job, unconfirmed_pushes: [...job.unconfirmed_pushes, push] };
}
