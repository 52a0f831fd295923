/** What a person does to a run. Each is done to its jobs, and the run follows. */
import { z } from 'zod';
import { retryOnConflict } from '../../aws/table.ts';
import { decideApproval } from '../approvals/operations.ts';
import { nudgeProject } from '../brain/nudge.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, NotFound } from '../errors.ts';
import type { FlowPath } from '../flows/operations.ts';
import { dependenciesFirst, upstreamOf } from '../flows/rules.ts';
import { cancelWrites } from '../jobs/cancel.ts';
import { isClosed, mayStillRun, reopenJob } from '../jobs/phases.ts';
import { changeJob, jobs, requireJob } from '../jobs/store.ts';
import { requireProject } from '../projects/store.ts';
import { advanceRun } from './advance.ts';
import { isAsking } from './moves.ts';
import { runDetail } from './queries.ts';
import type { RetryWorkflow } from './requests.ts';
import type { RunRow, RunStep } from './schema.ts';
import { clearings, requireRun, requireStep, withJobs } from './store.ts';
import type { RunDetail } from './view.ts';

export const Retried = z.object({
  root_job_id: z.string(),
  run_id: z.string(),
  status: z.string(),
  mode: z.enum(['failed', 'from']),
  from_step: z.string().optional(),
  generation: z.int().meta({ description: 'The most attempts that a retried step has had.' }),
  retried_steps: z.array(
    z.object({
      step_name: z.string(),
      previous_job_id: z.string(),
      retry_job_id: z.string(),
      depends_on: z.array(z.string()),
    }),
  ),
  superseded_job_ids: z.array(z.string()).meta({ description: 'Empty: a step keeps its job.' }),
});

export async function approveRun(context: Context, id: string): Promise<RunDetail> {
  const run = await requireRun(context, id);
  const steps = await withJobs(context, run.steps);
  const all = [await requireJob(context, run.job_id), ...steps.map(({ job }) => job)];
  const waiting = all.filter(isAsking).flatMap(({ approval }) => approval ?? []);
  if (waiting.length === 0)
    throw new Conflict(`The run is ${run.status}, and waits for no approval.`);
  const decision = { status: 'approved', by: actorOf(context).id, comment: null } as const;
  for (const approval of waiting) await decideApproval(context, approval.id, decision);
  return await moveOn(context, run);
}

export async function cancelRun(
  context: Context,
  id: string,
  reason: string | undefined,
): Promise<RunDetail> {
  const run = await requireRun(context, id);
  const root = await requireJob(context, run.job_id);
  const isOver = (await withJobs(context, run.steps)).every(({ job }) => isClosed(job));
  if (isOver && isClosed(root) && root.failure_disposition !== 'cancelled') {
    throw new Conflict(`The run has ${root.phase === 'done' ? 'succeeded' : 'failed'} already.`);
  }
  // After a crash the brain cancels the rest, as it does any job's children.
  for (const { job_id } of [run, ...run.steps]) {
    await retryOnConflict(async () => {
      const job = await requireJob(context, job_id);
      const why = reason ?? `${actorOf(context).id} cancelled the run.`;
      await context.table.commit(
        (mayStillRun(job) && (await cancelWrites(context, job, why))) || [],
      );
    });
  }
  return await moveOn(context, run);
}

export async function retryRun(
  context: Context,
  id: string,
  from: string | undefined,
): Promise<RunDetail> {
  const run = await requireRun(context, id);
  await reopenSteps(context, run, from);
  return await moveOn(context, run);
}

export async function retryWorkflow(
  context: Context,
  reference: string,
  { root_job_id, from_step }: z.infer<typeof RetryWorkflow>,
): Promise<z.infer<typeof Retried>> {
  const project = await requireProject(context, reference);
  const root = await context.table.get(jobs, { id: root_job_id });
  if (
    root?.project_id !== project.id ||
    root.step?.name !== null ||
    root.chain?.kind !== 'workflow'
  ) {
    throw new NotFound(
      `root_job_id: "${root_job_id}" is not the job of a workflow's run in this project.`,
    );
  }
  const run = await requireRun(context, root.step.run_id);
  const retried = await withJobs(context, await reopenSteps(context, run, from_step));
  return {
    ...{ root_job_id, run_id: run.id, from_step, superseded_job_ids: [] },
    status: (await moveOn(context, run)).run.status,
    mode: from_step ? 'from' : 'failed',
    generation: Math.max(1, ...retried.map(({ job }) => job.attempt_count)),
    retried_steps: retried.map(({ name, job_id, depends_on }) => {
      return { step_name: name, previous_job_id: job_id, retry_job_id: job_id, depends_on };
    }),
  };
}

/** Those that have not succeeded, and with `from` that step and all that depend on it. */
async function reopenSteps(
  context: Context,
  run: RunRow,
  from: string | undefined,
): Promise<RunStep[]> {
  const steps = await withJobs(context, run.steps);
  const first = from === undefined ? null : requireStep(steps, 'from_step', from);
  const root = await requireJob(context, run.job_id);
  if (!isClosed(root))
    throw new Conflict(`The run is ${run.status}. Wait for its end, or cancel it.`);
  const again = dependenciesFirst(steps).filter(
    (step) =>
      step.job.phase !== 'done' || [step, ...upstreamOf(steps, step)].some((one) => one === first),
  );
  if (again.length === 0)
    throw new Conflict('Every step has succeeded. Name the step to run again from.');
  // Each after those that it depends on, or it would start on their old outcome.
  for (const { job_id } of [...again, run]) {
    await changeJob(context, job_id, (job, now) =>
      isClosed(job) ? reopenJob(job, 'ready', now) : job,
    );
  }
  return again;
}

export async function clearRuns(context: Context, { project_id, name }: FlowPath): Promise<void> {
  const project = await requireProject(context, project_id);
  await context.table.commit([
    clearings.put({ project_id: project.id, name, until: context.now() }),
  ]);
}

async function moveOn(context: Context, { id, project_id }: RunRow): Promise<RunDetail> {
  await advanceRun(context, id);
  await nudgeProject(context, project_id);
  return await runDetail(context, id);
}
