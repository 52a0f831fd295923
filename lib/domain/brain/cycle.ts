import type { Context } from '../context.ts';
import { dispatchEvents } from '../events/dispatch.ts';
import { propagate } from '../graph/propagate.ts';
import { requireOrg } from '../orgs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { projects } from '../projects/store.ts';
import { headOfRank } from '../queues/schema.ts';
import { elapsed, LONG_AGO, SECOND } from '../time.ts';
import { applyAll, type Mishaps } from './apply-all.ts';
import { decide } from './decide.ts';
import { nudgeFleet, nudgeProject } from './nudge.ts';
import { readSnapshot } from './read-snapshot.ts';
import { hasLiveWork, nextHeadCheck } from './rules/check-head.ts';
import { escalationTime } from './rules/escalate-requests.ts';
import type { Action, Snapshot } from './schema.ts';
import { schedules } from './store.ts';
import { windDown } from './wind-down.ts';

/** No round starts after this. With one slow look at the remote, the cycle still ends in time. */
const CYCLE_BUDGET_MS = 12 * SECOND;

/** A long cascade of failures or revivals must not keep other jobs from being offered. */
const PASSES_PER_ROUND = 5;
const PROPAGATE = 'tell dependents';

/** After any other action, a fresh snapshot may show more to do. */
const OPENS_NOTHING: Action['type'][] = ['offer', 'resend', 'withdraw', 'forget path'];

/** The thin shell around `decide`. The nudge queue runs one at a time for each project. */
export async function runProjectCycle(context: Context, projectId: string): Promise<void> {
  // One that fails is due again at once.
  let dueAt: string | null = LONG_AGO;
  try {
    const project = await context.table.get(projects, { id: projectId });
    if (!project) context.log.warn('A nudge names no project', { project_id: projectId });
    dueAt = project && (await cycleOf(context, project));
  } finally {
    await reschedule(context, projectId, dueAt);
  }
}

async function cycleOf(context: Context, project: ProjectRow): Promise<string | null> {
  const org = await requireOrg(context, project.org_id);
  if (!project.deleted && !org.deleted) return await runRounds(context, project);
  return (await windDown(context, project, org)) ? null : LONG_AGO;
}

/** Returns when the project next needs a cycle. Throws, after all the rest, if a part failed. */
async function runRounds(context: Context, project: ProjectRow): Promise<string> {
  const projectId = project.id;
  const started = context.now();
  const mishaps: Mishaps = { tries: new Map(), failed: new Map() };
  let round = await runRound(context, projectId, mishaps);
  while (!round.isSettled && elapsed(started, context.now()) < CYCLE_BUDGET_MS) {
    round = await runRound(context, projectId, mishaps);
  }
  const { failed } = mishaps;
  // Out of time, with more to do. It goes to the back of the queue, rather than wait for the poll,
  // unless a failure may be what took the time.
  if (!round.isSettled && failed.size === 0) await nudgeProject(context, projectId);
  const dispatched = await dispatchEvents(context, project);
  if (dispatched === 'more to do') await nudgeProject(context, projectId);
  if (failed.size > 0) {
    throw new AggregateError(
      failed.values(),
      `Left for the poll: ${[...failed.keys()].join(', ')}.`,
    );
  }
  return round.isSettled && dispatched === 'all' && !round.hasOffered
    ? nextDue(round.snapshot)
    : LONG_AGO;
}

function nextDue(snapshot: Snapshot): string {
  const { holds, overBudget, deferred, asking, config } = snapshot;
  // A cap can be raised in many places, none of which knows whom it has held.
  if (hasLiveWork(snapshot) || holds.length > 0 || overBudget) return LONG_AGO;
  const escalations = asking.map((entry) => escalationTime(entry, config));
  return (
    [nextHeadCheck(snapshot), ...deferred.map(headOfRank), ...escalations].sort()[0] ?? LONG_AGO
  );
}

interface Round {
  snapshot: Snapshot;
  isSettled: boolean;
  hasOffered: boolean;
}

async function runRound(context: Context, projectId: string, mishaps: Mishaps): Promise<Round> {
  const isPropagating = await propagateSome(context, projectId, mishaps);
  const snapshot = await readSnapshot(context, projectId);
  const decided = decide(snapshot, context.now());
  const { actions, isStale } = await applyAll(context, snapshot, decided, mishaps);
  const hasOffered = decided.some((action) => action.type === 'offer');
  // The end of a lease may have dismissed its arm.
  if (hasOffered || actions.some(({ type }) => type === 'reclaim')) await nudgeFleet(context);
  const opensNothing = actions.every((action) => OPENS_NOTHING.includes(action.type));
  return { snapshot, hasOffered, isSettled: opensNothing && !isStale && !isPropagating };
}

/** Returns whether there is more to pass on. */
async function propagateSome(
  context: Context,
  projectId: string,
  { failed }: Mishaps,
): Promise<boolean> {
  if (failed.has(PROPAGATE)) return false;
  try {
    for (let pass = 0; pass < PASSES_PER_ROUND; pass++) {
      if (!(await propagate(context, projectId))) return false;
    }
    return true;
  } catch (error) {
    context.log.error('An action failed', { project_id: projectId, action: PROPAGATE, error });
    failed.set(PROPAGATE, error);
    return false;
  }
}

/** With no time, the project is not polled again. */
async function reschedule(
  context: Context,
  project_id: string,
  due_at: string | null,
): Promise<void> {
  const schedule = await context.table.get(schedules, { project_id });
  if ((schedule?.due_at ?? null) === due_at) return;
  await context.table.commit([
    due_at ? schedules.put({ project_id, due_at }) : schedules.discard({ project_id }),
  ]);
}
