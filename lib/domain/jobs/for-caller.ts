import { asChildOf, checkUpdateByJob } from '../agents/delegation.ts';
import { actorOf, type Context } from '../context.ts';
import { NO_JOB_DEFAULTS } from '../manifest/schema.ts';
import { requireProject } from '../projects/store.ts';
import { settingsOf } from '../repositories/store.ts';
import { callerAsAuthor } from './author.ts';
import { createJob } from './create.ts';
import { withDefaults } from './defaults.ts';
import type { AskedJob, UpdateJob } from './requests.ts';
import type { JobRow } from './schema.ts';
import { requireJob } from './store.ts';
import type { Job } from './view.ts';

/** What a job's token creates is that job's child, by the same author. */
export async function createJobForCaller(
  context: Context,
  projectReference: string,
  asked: AskedJob,
  idempotencyKey: string | undefined,
): Promise<Job> {
  const actor = actorOf(context);
  if (actor.type !== 'job') {
    const project = await requireProject(context, projectReference);
    const { job_defaults } = await settingsOf(context, project.id);
    const creator = { author: callerAsAuthor(context), idempotencyKey, asked };
    return await createJob(context, project.id, withDefaults(asked, job_defaults), creator);
  }
  const maker = await requireJob(context, actor.id);
  // It inherits from its maker. A default could give it more than that.
  const request = withDefaults(asked, NO_JOB_DEFAULTS);
  const child = asChildOf(maker, await settingsOf(context, maker.project_id), request);
  return await createJob(context, projectReference, child, {
    author: maker,
    idempotencyKey: idempotencyKey && `${maker.id}/${idempotencyKey}`,
  });
}

/** Throws if the caller is a job, and this change is a person's to make. */
export async function checkUpdateForCaller(
  context: Context,
  job: JobRow,
  request: UpdateJob,
): Promise<void> {
  if (context.actor?.type !== 'job') return;
  const maker = await requireJob(context, context.actor.id);
  checkUpdateByJob(maker, await settingsOf(context, maker.project_id), job, request);
}
