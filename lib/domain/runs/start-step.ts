/** What becomes of a step whose turn has come. */
import type { Stored, Write } from '../../aws/row-type.ts';
import { activityWrite } from '../activity/store.ts';
import { newApproval } from '../approvals/schema.ts';
import type { Context } from '../context.ts';
import { type Change, newErrand } from '../errands/store.ts';
import { systemEventWrite } from '../events/outbox.ts';
import { upstreamOf } from '../flows/rules.ts';
import type { Action, Condition, Values } from '../flows/schema.ts';
import { closeJob } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { jobWrites } from '../jobs/store.ts';
import { chainFacts } from './link.ts';
import { commitOf, type RunState } from './moves.ts';
import { outputsOf } from './outputs.ts';
import type { RunRow } from './schema.ts';
import type { StepWithJob } from './store.ts';

export async function startStep(
  context: Context,
  state: RunState,
  step: StepWithJob,
): Promise<Change> {
  const { job, condition } = step;
  const now = context.now();
  const only = (writes: Write[]): Change => ({ writes, errands: [] });
  if (condition && !(await holds(context, state, condition))) {
    const { key, is_equal, value } = condition;
    const summary = `Skipped, since ${condition.step}.${key} is ${is_equal ? 'not ' : ''}"${value}".`;
    return only(finishWrites(context, job, { summary, outputs: { skipped: true } }));
  }
  if (step.needs_approval && !job.step?.is_approved) {
    return only(jobWrites(job, asking(job, state.run, 'The step requires approval.', now)));
  }
  const released = { ...job, step: job.step && { ...job.step, is_held: false }, updated_at: now };
  if (step.action) return act(context, job, released, step.action);
  const ref = step.follows_run ? startOf(state, step) : null;
  return only(jobWrites(job, ref ? { ...released, git: { ...job.git, ref } } : released));
}

function act(context: Context, job: Stored<JobRow>, released: JobRow, action: Action): Change {
  switch (action.type) {
    case 'create-pr': {
      const errand = newErrand(context, 'pull request', { job_id: job.id });
      return { writes: jobWrites(job, released), errands: [errand] };
    }
    case 'notify': {
      const { message, channel } = action;
      const time = context.now();
      const facts = { ...chainFacts(job.chain), job_id: job.id, message, channel };
      const writes = [
        ...finishWrites(context, job, { summary: message, outputs: {} }),
        activityWrite(context, job, 'notification', message),
        systemEventWrite(
          job.project_id,
          { id: `${time}/${job.id}/notify`, type: 'notification', time },
          facts,
        ),
      ];
      return { writes, errands: [] };
    }
    case 'unsupported':
      return { writes: finishWrites(context, job, { failure: action.reason }), errands: [] };
  }
}

export type StepResult = { summary: string; outputs: Values } | { failure: string };

/** Ends a step that no arm runs. */
export function finishWrites(context: Context, job: Stored<JobRow>, result: StepResult): Write[] {
  const now = context.now();
  if ('failure' in result)
    return jobWrites(job, closeJob(job, { as: 'failed', reason: result.failure }, now));
  const step = job.step && { ...job.step, outputs: result.outputs };
  return jobWrites(
    job,
    closeJob({ ...job, step, result_summary: result.summary }, { as: 'done' }, now),
  );
}

export function asking(job: JobRow, run: RunRow, reason: string, now: string): JobRow {
  const details = [
    reason,
    `Run: ${run.id}`,
    `Steps: ${run.steps.map(({ name }) => name).join(', ')}`,
    run.ref && `Commit: ${run.git_sha ?? run.ref}`,
    run.env_name && `Environment: ${run.env_name}`,
    Object.keys(run.inputs).length > 0 && `Inputs: ${JSON.stringify(run.inputs)}`,
  ];
  const matter = { project_id: job.project_id, job_id: job.id, kind: 'run' as const };
  const text = { title: `Run ${job.title}`, details: details.filter(Boolean).join('\n') };
  return { ...job, approval: newApproval({ ...matter, ...text }, now), updated_at: now };
}

async function holds(
  context: Context,
  { steps }: RunState,
  condition: Condition,
): Promise<boolean> {
  const source = steps.find(({ name }) => name === condition.step);
  const value = source && (await outputsOf(context, source.job))[condition.key];
  return (value !== undefined && String(value) === condition.value) === condition.is_equal;
}

/** What the last step before it has pushed, or else the run's commit. */
function startOf(state: RunState, step: StepWithJob): string | null {
  const pushed = upstreamOf(state.steps, step).flatMap(({ job: { resolved_git } }) =>
    resolved_git?.pushed ? resolved_git.commits : [],
  );
  return pushed.at(-1) ?? commitOf(state) ?? state.run.ref;
}
