import { WriteConflict } from '../../aws/errors.ts';
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { BATCH_ID_PREFIX, draftWrites, finishBatch } from '../batches/drafts.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { commitWithErrands } from '../errands/store.ts';
import type { Event } from '../events/schema.ts';
import type { Automation, Flow, Values } from '../flows/schema.ts';
import { commitStatusErrands } from '../github/errands/commit-status.ts';
import { newWait } from '../graph/schema.ts';
import { draftJob } from '../jobs/draft.ts';
import { type JobRow, newJobId } from '../jobs/schema.ts';
import { jobs } from '../jobs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { lookUpHead } from '../repositories/head.ts';
import { CommitId } from '../repositories/names.ts';
import { repositoryOf } from '../repositories/store.ts';
import { type Expanded, expandSteps } from './expand.ts';
import { inputsOf } from './inputs.ts';
import type { StepLink } from './link.ts';
import { placeRun } from './place.ts';
import { RunRow, runIdOf } from './schema.ts';
import { runs } from './store.ts';

export interface Definition extends Pick<Automation, 'environments'> {
  flow: Flow;
  manifest_hash: string | null;
}

export interface RunRequest {
  event?: Event;
  /** Otherwise the event's commit, or the head of the project's branch. */
  ref?: string;
  env_name?: string;
  inputs?: Values;
  /** A request that is repeated with this key gets the run that the first one made. */
  dedupe_key?: string;
  /** Further writes that stand or fall with the run. */
  alongWith?(run: RunRow): Promise<Write[]>;
}

export interface Draft {
  run: RunRow;
  root: JobRow;
  steps: JobRow[];
}

/** Makes the run and all of its jobs, or none. The brain lets them start. */
export async function startRun(
  context: Context,
  project: ProjectRow,
  definition: Definition,
  request: RunRequest,
): Promise<RunRow> {
  const id = runIdOf(project.id, request.dedupe_key ?? context.randomHex(24));
  const batchId = BATCH_ID_PREFIX + id;
  const started = await retryOnConflict(async () => {
    const earlier = await context.table.get(runs, { id });
    if (earlier) return earlier;
    const { run, root, steps } = await draftRun(context, project, definition, request, id);
    if (await context.table.get(jobs, root)) throw new WriteConflict(`The id ${root.id} is taken.`);
    const writes = [
      runs.create(run),
      ...draftWrites(project.id, batchId, [root, ...steps]),
      ...((await request.alongWith?.(run)) ?? []),
    ];
    await commitWithErrands(context, { writes, errands: commitStatusErrands(context, run) });
    return run;
  });
  await finishBatch(context, batchId);
  await nudgeProject(context, project.id);
  return started;
}

export async function draftRun(
  context: Context,
  project: ProjectRow,
  definition: Definition,
  request: RunRequest,
  id: string,
): Promise<Draft> {
  const bare = await bareRun(context, project, definition, request, id);
  const expanded = expandSteps(definition.flow, bare, project.branch);
  const run = { ...bare, steps: expanded.map(({ step }) => step) };
  const { event } = request;
  const chain = {
    ...{ run_id: id, kind: run.kind, flow: run.name, env_name: run.env_name },
    origin_id: event?.origin_id ?? event?.id ?? id,
    depth: event ? event.depth + 1 : 0,
    is_foreign: event?.is_foreign ?? false,
  };
  // The manifest says what a run does, so whoever starts it lends it no secrets of their own.
  const author = { actor_user_id: run.requested_by, secrets_lent_at: null, chain };
  const origin = { project_id: project.id, author, now: run.created_at };

  const draftStep = async ({ step, request }: Expanded, order: number): Promise<JobRow> => ({
    ...(await draftJob(context, request, { ...origin, id: step.job_id, order })),
    step: linkOf(run, step.name, step.type === 'action'),
    waits: run.steps
      .filter(({ name }) => step.depends_on.includes(name))
      .map(({ job_id }) => newWait(job_id, 'blocks', 'batch')),
  });
  const description = `A run of the ${run.kind} ${run.name}.`;
  const own = {
    title: run.name,
    description,
    issue_type: 'epic',
    phase: 'ready',
    hints: definition.flow.caps,
  } as const;
  const root = await draftJob(context, own, { ...origin, id: run.job_id });
  return {
    run,
    root: { ...root, step: linkOf(run, null, true), child_count: expanded.length },
    steps: await Promise.all(expanded.map(draftStep)),
  };
}

async function bareRun(
  context: Context,
  project: ProjectRow,
  { flow, environments, manifest_hash }: Definition,
  { event, ...request }: RunRequest,
  id: string,
): Promise<RunRow> {
  const { env_name, ofEnvironment, approval_reason } = placeRun(
    flow,
    environments,
    request.env_name,
    event,
  );
  const { ref, git_sha } = await pinRef(context, project, request.ref, event);
  const now = context.now();
  return RunRow.parse({
    ...{
      id,
      project_id: project.id,
      kind: flow.kind,
      name: flow.name,
      env_name,
      ref,
      manifest_hash,
    },
    job_id: newJobId(project.slug, context.randomHex),
    git_sha,
    inputs: inputsOf(flow, {
      asked: request.inputs ?? {},
      event,
      ofEnvironment,
    }),
    dedupe_key: request.dedupe_key ?? null,
    requested_by: context.actor?.id ?? null,
    approval_reason,
    event: event ?? null,
    steps: [],
    ...{ status: 'pending', started_at: null, completed_at: null, error_message: null },
    ...{ created_at: now, updated_at: now },
  });
}

/** A branch may move while the run waits for a person. A tag is left for the first step to find. */
async function pinRef(
  context: Context,
  project: ProjectRow,
  asked: string | undefined,
  event: Event | undefined,
): Promise<Pick<RunRow, 'ref' | 'git_sha'>> {
  const ref = asked ?? event?.ref_sha ?? event?.ref_branch ?? null;
  if (CommitId.safeParse(ref).success) return { ref, git_sha: ref };
  // Somebody who starts a run has often just pushed. The brain looks before it matches an event.
  const mustLook = ref !== null || !event;
  const found = mustLook
    ? await lookUpHead(context, { ...project, branch: ref ?? project.branch })
    : null;
  const known = ref === null ? (await repositoryOf(context, project.id)).head : null;
  return { ref: ref ?? project.branch, git_sha: found?.head ?? known };
}

function linkOf({ id }: RunRow, name: string | null, is_action: boolean): StepLink {
  return { run_id: id, name, is_action, is_held: true, is_approved: false, outputs: null };
}
