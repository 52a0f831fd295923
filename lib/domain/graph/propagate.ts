import { WriteConflict } from '../../aws/errors.ts';
import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { finishBatch, isBatch } from '../batches/drafts.ts';
import type { Context } from '../context.ts';
import { cancelWrites } from '../jobs/cancel.ts';
import { mayStillRun } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { changeJob, jobs, requireJob } from '../jobs/store.ts';
import { dependentsList, membersList } from '../queues/schema.ts';
import { readList } from '../queues/store.ts';
import { advanceRun } from '../runs/advance.ts';
import { isRun } from '../runs/link.ts';
import { standingOf, withWaits } from './rules.ts';
import { childrenGroup, isGroup, type Standing } from './schema.ts';
import { unsettled } from './store.ts';

/** Of nodes, and of each node's dependents, so that one pass takes a small part of a cycle. */
const AT_ONCE = 20;

/** Tells some dependents what has changed. Returns false if there was nothing to tell. */
export async function propagate(context: Context, projectId: string): Promise<boolean> {
  const rows = await context.table.list(unsettled, { project_id: projectId }, { limit: AT_ONCE });
  const passes = rows.map(async (row) => {
    try {
      if (await settle(context, row)) await context.table.commit([unsettled.remove(row)]);
    } catch (error) {
      // It has changed again, and the next pass has it.
      if (!(error instanceof WriteConflict)) throw error;
    }
  });
  await Promise.all(passes);
  return rows.length > 0;
}

/** Returns whether all of its dependents now know. */
async function settle(
  context: Context,
  { project_id, node }: { project_id: string; node: string },
): Promise<boolean> {
  if (isBatch(node)) {
    await finishBatch(context, node);
    return true;
  }
  if (isRun(node)) {
    await advanceRun(context, node);
    return true;
  }
  const job = isGroup(node) ? null : await context.table.get(jobs, { id: node });
  if (job?.failure_disposition === 'cancelled') await cancelChildren(context, job);

  // A job that is missing is one of a batch, and is about to be written.
  const ofJob = job ? standingOf(job) : 'open';
  const standing = isGroup(node) ? await standingOfGroup(context, project_id, node) : ofJob;
  const stale = await staleDependents(context, project_id, node, standing);
  for (const id of stale) {
    await changeJob(context, id, (dependent, now) => {
      const waits = dependent.waits.map((wait) =>
        wait.on === node ? { ...wait, standing } : wait,
      );
      return withWaits(dependent, waits, now);
    });
  }
  return stale.length < AT_ONCE;
}

/** A group's list holds only the members that are not met, the failed ones first. */
async function standingOfGroup(
  context: Context,
  projectId: string,
  group: string,
): Promise<Standing> {
  const list = membersList(group);
  const [first] = await readList(context, projectId, list, { limit: 1 });
  if (!first) return 'met';
  if (first.state === 'open') return 'open';
  const [last] = await readList(context, projectId, list, { limit: 1, descending: true });
  return last && last.state === 'open' ? 'failing' : 'failed';
}

/** Dependents sort by the standing that they know, so the wrong ones are at the two ends. */
async function staleDependents(
  context: Context,
  projectId: string,
  node: string,
  standing: Standing,
): Promise<string[]> {
  const list = dependentsList(node);
  const front = await readList(context, projectId, list, { limit: AT_ONCE });
  const back =
    front.length < AT_ONCE
      ? []
      : await readList(context, projectId, list, { limit: AT_ONCE, descending: true });
  const stale = [...front, ...back].filter((entry) => entry.state !== standing);
  return [...new Set(stale.map((entry) => entry.job_id))];
}

async function cancelChildren(context: Context, parent: Stored<JobRow>): Promise<void> {
  if (parent.child_count === 0) return;
  const members = await readList(context, parent.project_id, membersList(childrenGroup(parent.id)));
  for (const { job_id } of members) {
    await retryOnConflict(async () => {
      const child = await requireJob(context, job_id);
      // One that has changed since has been retried by a person, who wants it.
      if (!mayStillRun(child) || (child.ready_at ?? '') > (parent.closed_at ?? '')) return;
      const writes = await cancelWrites(context, child, `Its parent ${parent.id} was cancelled.`);
      await context.table.commit(writes ?? []);
    });
  }
}
