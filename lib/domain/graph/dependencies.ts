import { z } from 'zod';
import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict, Forbidden, InvalidInput, NotFound } from '../errors.ts';
import { Reference } from '../input/fields.ts';
import { ancestorsOf, type JobRow } from '../jobs/schema.ts';
import { changeJob, jobs, jobWrites, requireJob } from '../jobs/store.ts';
import { takeLock } from '../locks/store.ts';
import { membersList } from '../queues/schema.ts';
import { readList } from '../queues/store.ts';
import { findPath, standingOf, withWaits } from './rules.ts';
import { childrenGroup, isGroup, MOST_WAITS, newWait, Relation } from './schema.ts';

/** Each is a read, and a request has 28 s. */
const MOST_JOBS_SEARCHED = 3000;

export const AddDependency = z.strictObject({
  related_job_id: Reference,
  relation_type: Relation.default('blocks'),
});
export type AddDependency = z.infer<typeof AddDependency>;

/** Makes a job wait for another. Asking again only changes the relation. */
export async function addDependency(
  context: Context,
  jobId: string,
  { related_job_id, relation_type }: AddDependency,
): Promise<void> {
  const { project_id } = await requireJob(context, jobId);
  await retryOnConflict(async () => {
    // Two requests that each close half of a cycle must not both succeed.
    const lock = await takeLock(context, project_id, 'dependencies');
    const job = await requireJob(context, jobId);
    const related = await context.table.get(jobs, { id: related_job_id });
    if (related?.project_id !== project_id) {
      throw new NotFound(`related_job_id: this project has no job "${related_job_id}".`);
    }
    refuseForRun(job, related.id);
    // It would be told that job's result.
    if (job.chain?.is_foreign && related.chain?.run_id !== job.chain.run_id) {
      throw new Forbidden(
        "related_job_id: a job for a stranger's pull request can wait only within its run.",
      );
    }
    const others = job.waits.filter((wait) => wait.on !== related.id);
    if (others.length >= MOST_WAITS) {
      throw new Conflict(`related_job_id: a job may depend on at most ${MOST_WAITS} others.`);
    }
    await refuseCycle(context, job, related);
    // Only a new wait is looked at again by the brain, so an old one keeps what the brain told it.
    const known = job.waits.find((wait) => wait.on === related.id);
    if (known) refuseLoosening(context, known.relation, relation_type);
    const standing = known?.standing ?? standingOf(related);
    const wait = { ...newWait(related.id, relation_type, 'request'), standing };
    const changed = withWaits(job, [...others, wait], context.now());
    await context.table.commit([lock, ...jobWrites(job, changed)]);
  });
  await nudgeProject(context, project_id);
}

export async function removeDependency(
  context: Context,
  jobId: string,
  relatedId: string,
): Promise<void> {
  const { project_id } = await changeJob(context, jobId, (job, now) => {
    refuseForRun(job, relatedId);
    const waits = job.waits.filter((wait) => wait.on !== relatedId);
    if (waits.length < job.waits.length) return withWaits(job, waits, now);
    throw new NotFound(`related_job_id: ${jobId} does not itself depend on "${relatedId}".`);
  });
  await nudgeProject(context, project_id);
}

/** Or a run that has its environment could come to wait for one that is in the queue behind it. */
function refuseForRun({ id, step }: JobRow, relatedId: string): void {
  if (!step || (step.name !== null && ancestorsOf(relatedId).includes(id))) return;
  throw new Conflict(
    `related_job_id: ${id} belongs to a run, whose order comes from the manifest. ` +
      'A step can also wait for its own children.',
  );
}

/** An agent's tools call with no actor, and its token as a job. Neither may undo a need for success. */
function refuseLoosening({ actor }: Context, before: Relation, after: Relation): void {
  const isByJob = actor === null || actor.type === 'job';
  if (!isByJob || after !== 'waits_for' || before === 'waits_for') return;
  throw new Forbidden(`relation_type: it is ${before} already, which only a person may loosen.`);
}

/** A parent may come to wait for its children, so that counts as an edge too. */
async function refuseCycle(context: Context, job: JobRow, related: JobRow): Promise<void> {
  let searched = 0;
  const path = await findPath(related.id, job.id, async (node) => {
    if (++searched > MOST_JOBS_SEARCHED) {
      throw new Conflict(`related_job_id: it waits for over ${MOST_JOBS_SEARCHED} jobs itself.`);
    }
    if (isGroup(node)) {
      const members = await readList(context, job.project_id, membersList(node));
      return members.map((entry) => entry.job_id);
    }
    // A job of a batch may not have been written yet.
    const { waits = [], child_count = 0 } = (await context.table.get(jobs, { id: node })) ?? {};
    return [...waits.map((wait) => wait.on), ...(child_count > 0 ? [childrenGroup(node)] : [])];
  });
  if (!path) return;
  const cycle = [job.id, ...path.filter((node) => !isGroup(node))].join(' → ');
  const viaChild = path.some((node) => node.startsWith(childrenGroup('')));
  const note = viaChild ? ' (a parent waits for its children)' : '';
  throw new InvalidInput(`related_job_id: that would make a cycle: ${cycle}${note}.`);
}
