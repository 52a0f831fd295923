/** Runs that a caller asks for. */
import { z } from 'zod';
import { projectPlace, requirePermission } from '../access/actor.ts';
import { nudgeProject } from '../brain/nudge.ts';
import { actorOf, type Context } from '../context.ts';
import { InvalidInput } from '../errors.ts';
import { type FlowPath, requireFlow } from '../flows/operations.ts';
import { upstreamOf } from '../flows/rules.ts';
import { type Flow, Values } from '../flows/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { advanceRun } from './advance.ts';
import { runDetail, runGraph } from './queries.ts';
import { type ExpandPipeline, HEAD, type InvokeWorkflow, type WaitQuery } from './requests.ts';
import { type RunRow, runIdOf } from './schema.ts';
import { type Definition, draftRun, type RunRequest, startRun } from './start.ts';
import { requireRun, requireStep } from './store.ts';
import { graphView, type RunGraph } from './view.ts';

export const Invocation = z
  .object({
    job_id: z.string(),
    run_id: z.string(),
    status: z.string(),
    step_jobs: z.array(
      z.object({ job_id: z.string(), step_name: z.string(), depends_on: z.array(z.string()) }),
    ),
    result: Values.nullable().meta({ description: 'The outputs of its last step.' }),
    error: z.string().nullable(),
  })
  .meta({ id: 'Invocation' });

export async function runPipeline(
  context: Context,
  path: FlowPath,
  request: ExpandPipeline,
): Promise<RunGraph> {
  const { project, ...whole } = await requireFlow(context, path, 'pipeline');
  const { git_sha, env_name, inputs, only, dedupe_key, dry_run } = request;
  const definition = { ...whole, flow: only ? upTo(whole.flow, only) : whole.flow };
  const asked = {
    ref: refOf(git_sha),
    env_name,
    inputs,
    dedupe_key: keyOf(whole.flow, dedupe_key),
  };
  if (!dry_run) return await runGraph(context, await launch(context, project, definition, asked));
  const id = runIdOf(project.id, context.randomHex(24));
  const { run, steps } = await draftRun(context, project, definition, asked, id);
  return graphView(run, steps);
}

export async function invokeWorkflow(
  context: Context,
  path: FlowPath,
  { input, env_overrides, ref, dedupe_key }: InvokeWorkflow,
  query: WaitQuery,
): Promise<z.infer<typeof Invocation>> {
  const { project, ...written } = await requireFlow(context, path, 'workflow');
  const definition = {
    ...written,
    flow: withVariables(context, project, written, env_overrides ?? {}),
  };
  const asked = { ref: refOf(ref), inputs: input, dedupe_key: keyOf(written.flow, dedupe_key) };
  const { id } = await launch(context, project, definition, asked);
  const { run, steps } = await runDetail(context, id, query);
  return {
    job_id: run.job_id,
    run_id: id,
    status: run.status,
    step_jobs: steps.map(({ job_id, step_name, depends_on }) => ({
      job_id,
      step_name,
      depends_on,
    })),
    result: steps.at(-1)?.output_json ?? null,
    error: run.error_message,
  };
}

/** The brain would move it on too. This way the answer shows whether it waits for a person. */
async function launch(
  context: Context,
  project: ProjectRow,
  definition: Definition,
  request: RunRequest,
): Promise<RunRow> {
  const { id } = await startRun(context, project, definition, request);
  await advanceRun(context, id);
  await nudgeProject(context, project.id);
  return await requireRun(context, id);
}

function refOf(ref: string | undefined): string | undefined {
  return ref === HEAD ? undefined : ref;
}

/** Apart from the keys of other flows, and of triggers. */
function keyOf({ kind, name }: Flow, key: string | undefined): string | undefined {
  return key && `${kind}/${name}/${key}`;
}

function upTo(flow: Flow, name: string): Flow {
  const last = requireStep(flow.steps, 'only', name);
  const kept = [...upstreamOf(flow.steps, last), last];
  return { ...flow, steps: flow.steps.filter((step) => kept.includes(step)) };
}

/** A variable can name any secret, and one such as BASH_ENV runs code. */
function withVariables(
  context: Context,
  project: ProjectRow,
  { flow, environments }: Definition,
  variables: Record<string, string>,
): Flow {
  if (Object.keys(variables).length === 0) return flow;
  requirePermission(actorOf(context), 'jobs:write', projectPlace(project));
  const guarded = [flow, environments[flow.env_name ?? ''], ...flow.steps];
  if (guarded.some((part) => part?.needs_approval)) {
    throw new InvalidInput(
      'env_overrides: is not supported for a workflow that needs approval. Use input.',
    );
  }
  const steps = flow.steps.map((step) => ({
    ...step,
    env_overrides: { ...step.env_overrides, ...variables },
  }));
  return { ...flow, steps };
}
