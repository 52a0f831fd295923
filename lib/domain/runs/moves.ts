/** What a run does next. Its jobs are the truth, and its own status follows from them. */
import { isBroken, standingOf } from '../graph/rules.ts';
import type { Wait } from '../graph/schema.ts';
import { type Closing, isClosed, isWaitingPhase } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import type { RunRow, RunStatus, RunStep } from './schema.ts';

/** Their ids are in one row. */
const MOST_AT_A_GATE = 100;

export interface RunState<Job extends JobRow = JobRow> {
  run: RunRow;
  root: Job;
  steps: (RunStep & { job: Job })[];
  /** The runs at its environment's gate. */
  queue: string[];
  /** An arm is still busy with one of its steps, be it a cancelled one. */
  hasLeases: boolean;
}

export type Move =
  | { is: 'reopen' | 'ask' | 'join gate' | 'leave gate' }
  | { is: 'close'; closing: Closing }
  | { is: 'start steps' | 'give up steps'; names: string[] }
  | { is: 'record'; status: RunStatus };

type Rule = (state: RunState) => Move | false;

/** The first that applies decides. */
const RULES: Rule[] = [
  reopen,
  giveUpSteps,
  close,
  leaveGate,
  askForApproval,
  joinGate,
  startSteps,
  record,
];

export function nextMove(state: RunState): Move | null {
  return RULES.map((rule) => rule(state)).find((move) => move !== false) ?? null;
}

/** Somebody has retried a step. */
function reopen({ root, steps }: RunState): Move | false {
  const isRetried = ({ job }: { job: JobRow }): boolean =>
    !isClosed(job) && (job.ready_at ?? '') > (root.closed_at ?? '');
  return isClosed(root) && steps.some(isRetried) && { is: 'reopen' };
}

/** A retried step's dependency may fail again before the brain has told it that it was retried. */
function giveUpSteps({ steps }: RunState): Move | false {
  const hasFailed = ({ on }: Wait): boolean =>
    steps.some(({ job }) => job.id === on && standingOf(job) === 'failed');
  const names = steps
    .filter(({ job }) => isWaitingPhase(job.phase) && job.waits.filter(isBroken).some(hasFailed))
    .map(({ name }) => name);
  return names.length > 0 && { is: 'give up steps', names };
}

function close({ root, steps }: RunState): Move | false {
  const hasFailed = (name: string): boolean =>
    steps.some((step) => step.name === name && standingOf(step.job) === 'failed');
  // One that failed for the sake of a step which has been retried is about to be revived.
  const isOver = ({ job, depends_on }: RunState['steps'][number]): boolean =>
    isClosed(job) &&
    (job.failure_disposition !== 'upstream_failed' ||
      depends_on.some(hasFailed) ||
      job.waits.some((wait) => wait.source === 'request' && isBroken(wait)));
  if (isClosed(root) || !steps.every(isOver)) return false;

  const withEnd = (end: string) => steps.find(({ job }) => job.failure_disposition === end);
  const culprit = withEnd('failed') ?? withEnd('cancelled') ?? withEnd('upstream_failed');
  if (!culprit) return { is: 'close', closing: { as: 'done' } };
  const { failure_disposition, close_reason } = culprit.job;
  const as = failure_disposition === 'cancelled' ? 'cancelled' : 'failed';
  const reason = `The step ${culprit.name} ${as === 'failed' ? as : 'was cancelled'}. ${close_reason ?? ''}`;
  return { is: 'close', closing: { as, reason: reason.trim() } };
}

function leaveGate({ run, root, steps, queue, hasLeases }: RunState): Move | false {
  const isQuiet = isClosed(root) && steps.every(({ job }) => isClosed(job)) && !hasLeases;
  return isQuiet && queue.includes(run.id) && { is: 'leave gate' };
}

function askForApproval(state: RunState): Move | false {
  return !isClosed(state.root) && !isApproved(state) && !isAsking(state.root) && { is: 'ask' };
}

/** Only once it is approved, or it would keep others out while it waits for a person. */
function joinGate(state: RunState): Move | false {
  const { run, root, queue } = state;
  if (isClosed(root) || !isApproved(state) || run.env_name === null || queue.includes(run.id))
    return false;
  if (queue.length < MOST_AT_A_GATE) return { is: 'join gate' };
  const reason = `${MOST_AT_A_GATE} runs wait for the environment ${run.env_name} already.`;
  return { is: 'close', closing: { as: 'cancelled', reason } };
}

function startSteps(state: RunState): Move | false {
  const { run, root, steps, queue } = state;
  const hasEnvironment = run.env_name === null || queue[0] === run.id;
  if (root.phase !== 'ready' || root.paused || !isApproved(state) || !hasEnvironment) return false;
  const isMet = (name: string): boolean =>
    steps.some((step) => step.name === name && step.job.phase === 'done');
  const names = steps
    .filter(
      ({ job, depends_on }) =>
        job.step?.is_held && !isClosed(job) && !isAsking(job) && depends_on.every(isMet),
    )
    .map(({ name }) => name);
  return names.length > 0 && { is: 'start steps', names };
}

function record(state: RunState): Move | false {
  const status = statusOf(state);
  const isPinned = state.run.git_sha === commitOf(state);
  return (status !== state.run.status || !isPinned) && { is: 'record', status };
}

function statusOf({ root, steps }: RunState): RunStatus {
  if (root.phase === 'done') return 'succeeded';
  if (isClosed(root)) return root.failure_disposition === 'cancelled' ? 'cancelled' : 'failed';
  if (isAsking(root) || steps.some(({ job }) => isAsking(job))) return 'awaiting_approval';
  return steps.some(({ job }) => !job.step?.is_held && !isClosed(job)) ? 'running' : 'pending';
}

/** A run of a tag keeps to the commit that its first step found there. */
export function commitOf({ run, steps }: Pick<RunState, 'run' | 'steps'>): string | null {
  const found = steps.find(
    ({ follows_run, job }) => follows_run && job.resolved_git?.resolved_ref === run.ref,
  );
  return run.git_sha ?? found?.job.resolved_git?.resolved_sha ?? null;
}

function isApproved({ run, root }: RunState): boolean {
  return run.approval_reason === null || root.step?.is_approved === true;
}

export function isAsking({ approval }: JobRow): boolean {
  return approval?.kind === 'run' && approval.status === 'pending';
}
