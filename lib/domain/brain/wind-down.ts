/** The cycle of a project that has been deleted, or whose org has. */
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { dispatchEvents } from '../events/dispatch.ts';
import { propagate } from '../graph/propagate.ts';
import { cancelWrites } from '../jobs/cancel.ts';
import { isClosed } from '../jobs/phases.ts';
import { requireJob } from '../jobs/store.ts';
import type { OrgRow } from '../orgs/schema.ts';
import { markDeleted } from '../projects/delete.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { REVIEW, UNDERWAY, WAITING } from '../queues/schema.ts';
import { readList } from '../queues/store.ts';
import { purgeSecrets } from '../secrets/purge.ts';
import { applyAll } from './apply-all.ts';
import { nudgeFleet, nudgeProject } from './nudge.ts';
import { readSnapshot } from './read-snapshot.ts';
import { reclaimLeases } from './rules/reclaim-leases.ts';
import type { Action } from './schema.ts';

/** Of each list, so that a cycle ends in time however long the backlog is. */
const CANCELLED_AT_ONCE = 100;

/** Returns whether nothing is left to do. */
export async function windDown(
  context: Context,
  project: ProjectRow,
  org: OrgRow,
): Promise<boolean> {
  const projectId = project.id;
  await markDeleted(context, projectId);
  const snapshot = await readSnapshot(context, projectId);
  const actions = [
    ...snapshot.offers.map((offer): Action => ({ type: 'withdraw', offer })),
    ...reclaimLeases(snapshot, context.now()),
  ];
  await applyAll(context, snapshot, actions, { tries: new Map(), failed: new Map() });
  if (actions.length > 0) await nudgeFleet(context);

  const hasCancelled = await cancelSome(context, projectId);
  const hasMore = (await propagate(context, projectId)) || hasCancelled;
  if (hasMore) await nudgeProject(context, projectId);
  await purgeSecrets(context, { scope_type: 'project', scope_id: projectId });
  if (org.deleted) await purgeSecrets(context, { scope_type: 'org', scope_id: org.id });
  const isPublished = (await dispatchEvents(context, { ...project, deleted: true })) === 'all';
  return isPublished && !hasMore && snapshot.offers.length + snapshot.leases.length === 0;
}

/** A job whose work is being pushed can't be stopped. It has a lease, and so gets another look. */
async function cancelSome(context: Context, projectId: string): Promise<boolean> {
  let hasCancelled = false;
  for (const list of [UNDERWAY, REVIEW, WAITING]) {
    const entries = await readList(context, projectId, list, { limit: CANCELLED_AT_ONCE });
    for (const { job_id } of entries) {
      await retryOnConflict(async () => {
        const job = await requireJob(context, job_id);
        const writes =
          !isClosed(job) && (await cancelWrites(context, job, 'Its project was deleted.'));
        if (!writes) return;
        await context.table.commit(writes);
        hasCancelled = true;
      });
    }
  }
  return hasCancelled;
}
