import { readConfig } from '../config/store.ts';
import type { Context } from '../context.ts';
import { cronObstacle, cronStartWrites, pauseRefused } from '../cron/runs.ts';
import { Refusal } from '../errors.ts';
import type { Evaluation, Event } from '../events/schema.ts';
import type { Flow, FlowTriggers } from '../flows/schema.ts';
import { automationOf, type ManifestRow } from '../manifest/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { runIdOf } from '../runs/schema.ts';
import { startRun } from '../runs/start.ts';
import { runs } from '../runs/store.ts';
import { mismatchOf } from './match.ts';

type Verdict = Omit<Evaluation, 'type' | 'name'>;

/** Starts a run of each flow that the event triggers. A second call starts none again. */
export async function fireTriggers(
  context: Context,
  project: ProjectRow,
  manifest: ManifestRow,
  event: Event,
): Promise<Evaluation[]> {
  const evaluations: Evaluation[] = [];
  for (const flow of manifest.triggers) {
    const reason = mismatchOf(flow, event);
    const verdict = reason ? declined(reason) : await fire(context, project, manifest, event, flow);
    evaluations.push({ type: flow.kind, name: flow.name, ...verdict });
  }
  return evaluations;
}

async function fire(
  context: Context,
  project: ProjectRow,
  manifest: ManifestRow,
  event: Event,
  { kind, name }: FlowTriggers,
): Promise<Verdict> {
  // Or each step of a run would start a run, and each of that one's steps another.
  const cause = event.origin_id ? `${event.origin_id}/${event.depth}/${event.type}` : event.id;
  const dedupe_key = `${cause}/${kind}/${name}`;
  const earlier = await context.table.get(runs, { id: runIdOf(project.id, dedupe_key) });
  if (earlier?.event?.id === event.id)
    return { matched: true, run_id: earlier.id, job_id: earlier.job_id };
  if (earlier) return declined(`An event of the same chain has started it already: ${earlier.id}.`);

  const { flows, environments } = await automationOf(context, manifest);
  const flow = flows.find((one) => one.kind === kind && one.name === name);
  if (!flow) throw new Error(`The manifest has a trigger of ${name}, and no such ${kind}.`);
  const obstacle = await obstacleOf(context, flow, event);
  if (obstacle) return declined(obstacle);
  try {
    const run = await startRun(
      context,
      project,
      { flow, environments, manifest_hash: manifest.hash },
      {
        event,
        dedupe_key,
        alongWith: (row) => cronStartWrites(context, row),
      },
    );
    return { matched: true, run_id: run.id, job_id: run.job_id };
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    if (event.type === 'cron.tick')
      await pauseRefused(context, { project_id: project.id, kind, name }, error.message);
    return declined(error.message);
  }
}

async function obstacleOf(context: Context, flow: Flow, event: Event): Promise<string | null> {
  if (event.is_own && mayChangeCode(flow)) {
    return "The event is Cirrata's own doing, which wakes no agent and starts nothing that pushes.";
  }
  const { max_depth } = (await readConfig(context)).triggers;
  // Our own push is still checked, by flows that can't lead to another.
  if (event.depth >= max_depth && !event.is_own) {
    return `A chain of triggers has reached its limit of ${max_depth} (triggers.max_depth).`;
  }
  return event.type === 'cron.tick' ? await cronObstacle(context, event.project_id, flow) : null;
}

function mayChangeCode({ steps }: Flow): boolean {
  return steps.some(
    ({ work, git }) =>
      ['agent', 'create-pr'].includes(work.type) ||
      (git !== null && (git.land || git.push !== 'never')),
  );
}

function declined(reason: string): Verdict {
  return { matched: false, reason };
}
