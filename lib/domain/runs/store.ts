import { z } from 'zod';
import { RowType, type Stored } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import type { JobRow } from '../jobs/schema.ts';
import { requireJob } from '../jobs/store.ts';
import { Timestamp } from '../time.ts';
import { RunRow, type RunStep } from './schema.ts';

export const runs = new RowType({
  name: 'run',
  schema: RunRow,
  key: { partition: ['id'], sort: [] },
  indexes: {
    gsi1: { partition: ['project_id'], sort: ['created_at', 'id'] },
    gsi2: { partition: ['project_id', 'kind', 'name'], sort: ['created_at', 'id'] },
  },
});

/** The runs of a pipeline that had ended by then are in no list. Their jobs are kept. */
export const clearings = new RowType({
  name: 'runclearing',
  schema: z.object({ project_id: z.string(), name: z.string(), until: Timestamp }),
  key: { partition: ['project_id'], sort: ['name'] },
});

const Gate = z.object({
  project_id: z.string(),
  env_name: z.string(),
  /** The first has the environment, and the others wait for it in this order. */
  run_ids: z.array(z.string()),
});
export type Gate = z.infer<typeof Gate>;

export const gates = new RowType({
  name: 'gate',
  schema: Gate,
  key: { partition: ['project_id', 'env_name'], sort: [] },
});

export async function requireRun(context: Context, id: string): Promise<Stored<RunRow>> {
  const run = await context.table.get(runs, { id });
  if (run) return run;
  throw noSuchRun(id);
}

export function noSuchRun(id: string): NotFound {
  return new NotFound(`runId: there is no run "${id}". \`cirrata pipeline runs\` shows them.`);
}

export async function gateOf(
  context: Context,
  { project_id, env_name }: RunRow,
): Promise<Stored<Gate> | null> {
  return env_name === null ? null : await context.table.get(gates, { project_id, env_name });
}

export function requireStep<Step extends { name: string }>(
  steps: Step[],
  field: string,
  name: string,
): Step {
  const step = steps.find((one) => one.name === name);
  if (step) return step;
  throw new NotFound(
    `${field}: there is no step "${name}". There are ${steps.map((one) => one.name).join(', ')}.`,
  );
}

export type StepWithJob = RunStep & { job: Stored<JobRow> };

export function withJobs(context: Context, steps: RunStep[]): Promise<StepWithJob[]> {
  return Promise.all(
    steps.map(async (step) => ({ ...step, job: await requireJob(context, step.job_id) })),
  );
}
