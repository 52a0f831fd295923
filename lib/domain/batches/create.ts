import { WriteConflict } from '../../aws/errors.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { InvalidInput } from '../errors.ts';
import { newWait } from '../graph/schema.ts';
import { recall } from '../idempotency/store.ts';
import { callerAsAuthor } from '../jobs/author.ts';
import { withDefaults } from '../jobs/defaults.ts';
import { draftJob } from '../jobs/draft.ts';
import { type JobRow, newJobId } from '../jobs/schema.ts';
import { jobs } from '../jobs/store.ts';
import type { JobDefaults } from '../manifest/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import { settingsOf } from '../repositories/store.ts';
import { BATCH_ID_PREFIX, draftWrites, finishBatch } from './drafts.ts';
import { Batch, type BatchError, type BatchNode, type CreateBatch } from './schema.ts';
import { batchErrors, dependenciesOf } from './validate.ts';

/** Makes all of the jobs or none. */
export async function createBatch(
  context: Context,
  projectReference: string,
  request: CreateBatch,
): Promise<Batch> {
  const project = await requireProject(context, projectReference);
  const { job_defaults } = await settingsOf(context, project.id);
  const [error] = await batchErrors(request, job_defaults);
  if (error) throw new InvalidInput(`${error.field}: ${error.message}`);

  const batch = await retryOnConflict(async () => {
    const memory = await recall(context, project.id, request.idempotency_key, request);
    if (memory.answer !== null) return Batch.parse(JSON.parse(memory.answer));
    const rows = await draftAll(context, project, request, job_defaults);
    const made = [...rows].map(([key, { id, phase, waits }]) => {
      return [key, { job_id: id, phase, blocked_by: waits.map((wait) => wait.on) }] as const;
    });
    const answer: Batch = {
      batch_id: BATCH_ID_PREFIX + context.randomHex(20),
      idempotency_key: request.idempotency_key ?? null,
      jobs: Object.fromEntries(made),
    };
    await context.table.commit([
      ...draftWrites(project.id, answer.batch_id, [...rows.values()]),
      ...memory.remember(JSON.stringify(answer)),
    ]);
    return answer;
  });
  await finishBatch(context, batch.batch_id);
  await nudgeProject(context, project.id);
  return batch;
}

/** Why `createBatch` would refuse it. */
export async function checkBatch(
  context: Context,
  projectReference: string,
  request: CreateBatch,
): Promise<BatchError[]> {
  const project = await requireProject(context, projectReference);
  return await batchErrors(request, (await settingsOf(context, project.id)).job_defaults);
}

async function draftAll(
  context: Context,
  project: ProjectRow,
  request: CreateBatch,
  defaults: JobDefaults,
): Promise<Map<string, JobRow>> {
  const childrenOf = (key: string | undefined): BatchNode[] =>
    request.nodes.filter((node) => node.parent === key);
  const ids = new Map<string, string>();
  const name = (node: BatchNode, id: string): void => {
    ids.set(node.key, id);
    for (const [index, child] of childrenOf(node.key).entries()) name(child, `${id}.${index + 1}`);
  };
  for (const root of childrenOf(undefined)) name(root, newJobId(project.slug, context.randomHex));

  const now = context.now();
  const drafts = request.nodes.map(async ({ key, type, parent, ...fields }, order) => {
    const id = ids.get(key) ?? key;
    if (await context.table.get(jobs, { id })) throw new WriteConflict(`The id ${id} is taken.`);
    const description = fields.description ?? fields.title;
    const asked = {
      ...fields,
      description,
      issue_type: type,
      parent_id: parent && ids.get(parent),
    };
    const origin = { id, project_id: project.id, author: callerAsAuthor(context), now, order };
    const waits = dependenciesOf(request, key).map((on) =>
      newWait(ids.get(on) ?? on, 'blocks', 'batch'),
    );
    const draft = await draftJob(context, withDefaults(asked, defaults), origin);
    return [key, { ...draft, waits, child_count: childrenOf(key).length }] as const;
  });
  return new Map(await Promise.all(drafts));
}
