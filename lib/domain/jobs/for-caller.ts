import { asChildOf } from '../agents/delegation.ts';
import { actorOf, type Context } from '../context.ts';
import { settingsOf } from '../repositories/store.ts';
import { callerAsAuthor } from './author.ts';
import { createJob } from './create.ts';
import type { CreateJob } from './requests.ts';
import { requireJob } from './store.ts';
import type { Job } from './view.ts';

/** What a job's token creates is that job's child, by the same author. */
export async function createJobForCaller(
  context: Context,
  projectReference: string,
  request: CreateJob,
  idempotencyKey: string | undefined,
): Promise<Job> {
  const actor = actorOf(context);
  if (actor.type !== 'job') {
    const creator = { author: callerAsAuthor(context), idempotencyKey };
    return await createJob(context, projectReference, request, creator);
  }
  const maker = await requireJob(context, actor.id);
  const child = asChildOf(maker, await settingsOf(context, maker.project_id), request);
  return await createJob(context, projectReference, child, {
    author: maker,
    idempotencyKey: idempotencyKey && `${maker.id}/${idempotencyKey}`,
  });
}
