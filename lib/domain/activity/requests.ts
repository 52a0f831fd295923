import { z } from 'zod';
import type { Context } from '../context.ts';
import { jobs } from '../jobs/store.ts';
import { PROJECT_ID_PREFIX, requireProject } from '../projects/store.ts';
import { type AuditEntry, auditWrite } from './store.ts';

/** A request by which a person has changed something. */
export interface Change {
  actor: string;
  method: string;
  /** As the API describes it, and as it was sent. */
  route: string;
  path: string;
  parameters: Record<string, string | undefined>;
  body: unknown;
  answer: unknown;
}

const Text = z.string().optional().catch(undefined);
const Body = z.looseObject({ reason: Text, comment: Text, close_reason: Text }).catch({});
const Answer = z.object({ id: Text, project_id: Text, job_id: Text, phase: Text }).catch({});

/** Of the body it keeps the names of the fields, and the reason that the person gave. */
export async function recordChange(context: Context, change: Change): Promise<void> {
  const { actor, method, route, path } = change;
  const body = Body.parse(change.body);
  const answer = Answer.parse(change.answer);
  const fields = Object.keys(body).filter((name) => body[name] !== undefined);
  const entry: AuditEntry = {
    ...(await placeOf(context, change.parameters, answer)),
    type: 'request',
    actor,
    action: `${method} ${route}`,
    target: answer.id ?? path,
    reason: body.reason ?? body.comment ?? body.close_reason,
    text: `${method} ${path}${fields.length > 0 ? ` (${fields.join(', ')})` : ''}`,
  };
  await context.table.commit([auditWrite(context, entry)]);
}

async function placeOf(
  context: Context,
  parameters: Change['parameters'],
  answer: z.infer<typeof Answer>,
): Promise<Pick<AuditEntry, 'project_id' | 'job_id'>> {
  const isJob = answer.phase !== undefined;
  const job_id = parameters.job_id ?? parameters.task_id ?? (isJob ? answer.id : answer.job_id);
  const known = [answer.project_id, parameters.project_id, answer.id];
  const project_id = known.find((id) => id?.startsWith(PROJECT_ID_PREFIX));
  if (project_id) return { project_id, job_id };
  if (parameters.project_id) {
    return { project_id: (await requireProject(context, parameters.project_id)).id, job_id };
  }
  const job = job_id ? await context.table.get(jobs, { id: job_id }) : null;
  return { project_id: job?.project_id, job_id };
}
