import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict, InvalidInput, NotFound } from '../errors.ts';
import type { Wait } from '../graph/schema.ts';
import { recall } from '../idempotency/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import type { Author } from './author.ts';
import { DEEPEST, draftJob, MOST_CHILDREN } from './draft.ts';
import { getJob } from './queries.ts';
import type { AskedJob, CreateJob } from './requests.ts';
import { newJobId } from './schema.ts';
import { jobs, jobWrites } from './store.ts';
import { type Job, jobView } from './view.ts';

interface Creator {
  author: Author;
  /** A request that is repeated with this key gets the job that the first one made. */
  idempotencyKey?: string;
  /** What a repeat is compared with, where the defaults may have changed in between. */
  asked?: AskedJob;
  /** Further writes that stand or fall with the job. */
  alongWith?(id: string): Write[] | Promise<Write[]>;
  waits?: Wait[];
}

export async function createJob(
  context: Context,
  projectReference: string,
  request: CreateJob,
  creator: Creator,
): Promise<Job> {
  const project = await requireProject(context, projectReference);
  // A conflict here is an id that is taken, and the next draft has another.
  const job = await retryOnConflict(async () => {
    const memory = await recall(
      context,
      project.id,
      creator.idempotencyKey,
      creator.asked ?? request,
    );
    if (memory.answer !== null) return await getJob(context, memory.answer);
    const { id, writes } = await allotId(context, project, request.parent_id);
    const origin = { id, project_id: project.id, author: creator.author };
    const draft = await draftJob(context, request, { ...origin, now: context.now() });
    const row = { ...draft, waits: creator.waits ?? [] };
    await context.table.commit([
      ...jobWrites(null, row),
      ...writes,
      ...memory.remember(id),
      ...((await creator.alongWith?.(id)) ?? []),
    ]);
    return jobView(row, request.description);
  });
  if (job.phase === 'ready' || job.parent_id) await nudgeProject(context, project.id);
  return job;
}

async function allotId(
  context: Context,
  project: ProjectRow,
  parentId: string | null | undefined,
): Promise<{ id: string; writes: Write[] }> {
  if (!parentId) return { id: newJobId(project.slug, context.randomHex), writes: [] };
  const parent = await context.table.get(jobs, { id: parentId });
  if (parent?.project_id !== project.id) {
    throw new NotFound(`parent_id: this project has no job "${parentId}".`);
  }
  // Its agent runs on for a moment, and a child made then would outlive the cancel.
  if (parent.failure_disposition === 'cancelled') {
    throw new Conflict(`parent_id: ${parent.id} has been cancelled. Retry it first.`);
  }
  if (parent.depth >= DEEPEST) {
    throw new InvalidInput(`parent_id: jobs nest ${DEEPEST + 1} levels deep at most.`);
  }
  if (parent.child_count >= MOST_CHILDREN) {
    throw new Conflict(`parent_id: a job may have at most ${MOST_CHILDREN} children.`);
  }
  const child_count = parent.child_count + 1;
  return {
    id: `${parent.id}.${child_count}`,
    writes: jobWrites(parent, { ...parent, child_count }),
  };
}
