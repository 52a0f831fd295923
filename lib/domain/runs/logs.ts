import { LONGEST_WAIT_SECONDS, longPoll } from '../attempts/long-poll.ts';
import type { Context } from '../context.ts';
import { isClosed } from '../jobs/phases.ts';
import { nextLines } from '../logs/follow.ts';
import type { StreamCursor } from '../logs/schema.ts';
import type { RunLogQuery } from './requests.ts';
import { hasEnded, type RunRow, type RunStep } from './schema.ts';
import { requireRun, requireStep, type StepWithJob, withJobs } from './store.ts';
import { type Run, runView, type StepLine } from './view.ts';

/** No further step's lines are added past this, so that an answer stays within a Lambda's 6 MB. */
const FULL_ANSWER_CHARACTERS = 512 * 1024;
const START: StreamCursor = { attempt: 1, sequence: 0 };

interface Lines {
  logs: StepLine[];
  has_more: boolean;
}

export interface RunProgress {
  logs: StepLine[];
  /** For each step that is followed, past these lines. */
  cursors: StreamCursor[];
  /** Set once nothing more will follow. */
  ending: { run: Run; has_succeeded: boolean } | null;
}

/** Of each step's latest attempt, in the manifest's order. */
export async function runLogs(
  context: Context,
  id: string,
  { step, after_seq = 0, limit }: RunLogQuery,
): Promise<Lines> {
  const steps = await withJobs(context, stepsOf(await requireRun(context, id), step));
  const cursors = steps.map(({ job }) => ({
    attempt: Math.max(job.attempt_count, 1),
    sequence: after_seq,
  }));
  const { logs, has_more } = await readLines(context, steps, cursors);
  return { logs: logs.slice(0, limit), has_more: has_more || logs.length > limit };
}

export function followRun(
  context: Context,
  id: string,
  name: string | undefined,
  from: StreamCursor[] = [],
): Promise<RunProgress> {
  const read = async (): Promise<RunProgress> => {
    // The run is read before its logs: if it had ended by then, no line is still to come.
    const run = await requireRun(context, id);
    const steps = await withJobs(context, stepsOf(run, name));
    const { logs, has_more } = await readLines(context, steps, from);
    const cursors = steps.map(
      ({ job_id }, index) =>
        logs.findLast((line) => line.job_id === job_id) ?? from[index] ?? START,
    );
    const isOver =
      !has_more && (name ? steps.every(({ job }) => isClosed(job)) : hasEnded(run.status));
    const has_succeeded = steps.every(({ job }) => job.phase === 'done');
    return { logs, cursors, ending: isOver ? { run: runView(run), has_succeeded } : null };
  };
  return longPoll(
    context,
    LONGEST_WAIT_SECONDS,
    read,
    ({ logs, ending }) => logs.length > 0 || ending !== null,
  );
}

function stepsOf({ steps }: RunRow, name: string | undefined): RunStep[] {
  return name === undefined ? steps : [requireStep(steps, 'step', name)];
}

async function readLines(
  context: Context,
  steps: StepWithJob[],
  cursors: StreamCursor[],
): Promise<Lines> {
  let logs: StepLine[] = [];
  let characters = 0;
  for (const [index, { name: step_name, job }] of steps.entries()) {
    if (job.attempt_count === 0) continue;
    if (characters >= FULL_ANSWER_CHARACTERS) return { logs, has_more: true };
    const { attempt, ...page } = await nextLines(context, job, cursors[index] ?? START);
    logs = logs.concat(page.logs.map((line) => ({ ...line, step_name, job_id: job.id, attempt })));
    if (page.has_more) return { logs, has_more: true };
    characters += JSON.stringify(page.logs).length;
  }
  return { logs, has_more: false };
}
