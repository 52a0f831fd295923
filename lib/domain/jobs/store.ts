import { RowType, type Stored, type Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { approvalWrites } from '../approvals/store.ts';
import { holdings } from '../claims/store.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { eventsOwed } from '../events/outbox.ts';
import { standingOf } from '../graph/rules.ts';
import { unsettled } from '../graph/store.ts';
import { entriesOf } from '../queues/entries.ts';
import { entryWrites } from '../queues/store.ts';
import { JobRow } from './schema.ts';
import { mayHoldClaims, waitingStateOf } from './states.ts';

export const jobs = new RowType({
  name: 'job',
  schema: JobRow,
  key: { partition: ['id'], sort: [] },
  indexes: {
    gsi1: { partition: ['project_id'], sort: ['created_at', 'id'] },
    gsi2: { partition: [], sort: ['created_at', 'id'] },
  },
});

export async function requireJob(context: Context, id: string): Promise<Stored<JobRow>> {
  const job = await context.table.get(jobs, { id });
  if (!job) throw noSuchJob(id);
  return job;
}

export function noSuchJob(id: string): NotFound {
  return new NotFound(`job_id: there is no job "${id}". \`cirrata job list\` shows them.`);
}

/** For a change to the job alone. `change` runs again if another writer came first. */
export function changeJob(
  context: Context,
  id: string,
  change: (job: JobRow, now: string) => JobRow | Promise<JobRow>,
): Promise<JobRow> {
  return retryOnConflict(async () => {
    const before = await requireJob(context, id);
    const after = await change(before, context.now());
    if (after !== before) await context.table.commit(jobWrites(before, after));
    return after;
  });
}

/**
 * The one way to write a job. All that follows from the change goes in the same transaction: its
 * places in the lists, its approval, the end of its claims, and the news that it owes.
 */
export function jobWrites(before: Stored<JobRow> | null, changed: JobRow): Write[] {
  // The brain drops a path's list once it is empty, so a job that has left it can't come back.
  const after = waitingStateOf(changed) === 'ready' ? changed : { ...changed, behind: null };
  const { project_id } = after;
  const losesClaims = before && mayHoldClaims(before) && !mayHoldClaims(after);
  return [
    before ? jobs.replace({ ...after, rev: before.rev }) : jobs.create(after),
    ...entryWrites(before ? entriesOf(before) : [], entriesOf(after)),
    ...approvalWrites(before?.approval ?? null, after.approval),
    ...(losesClaims ? [holdings.discard({ project_id, job_id: after.id })] : []),
    ...[...unsettledBy(before, after)].map((node) => unsettled.put({ project_id, node })),
    ...eventsOwed(before, after),
  ];
}

function unsettledBy(before: JobRow | null, after: JobRow): Set<string> {
  // A cancel reaches the children of a job that had failed already.
  const hasMoved =
    before !== null &&
    (standingOf(before) !== standingOf(after) ||
      before.failure_disposition !== after.failure_disposition);
  const [oldGroups, groups] = [new Set(before?.groups), new Set(after.groups)];
  // In a batch, what a job waits for is written after it.
  const newWaits = after.waits.filter(
    ({ on, source }) =>
      source !== 'batch' && !before?.waits.some((old) => old.on === on && old.source === source),
  );
  return new Set([
    ...(hasMoved ? [after.id, ...groups] : []),
    ...groups.symmetricDifference(oldGroups),
    ...newWaits.map((wait) => wait.on),
    ...(after.step && (hasMoved || concernsRun(before, after)) ? [after.step.run_id] : []),
  ]);
}

/** A run's own job is written after all of its steps. */
function concernsRun(before: JobRow | null, after: JobRow): boolean {
  if (!before) return after.step?.name === null;
  const facts = ({ step, ready_at, paused }: JobRow): string =>
    [step?.is_approved, ready_at, paused].join();
  return facts(before) !== facts(after);
}
