import { z } from 'zod';
import type { Place } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import type { Refusal } from '../errors.ts';
import { ORG_ID_PREFIX } from '../orgs/store.ts';
import { PROJECT_ID_PREFIX } from '../projects/store.ts';
import { shorten } from '../texts/schema.ts';
import { type AuditEntry, auditWrite } from './store.ts';

const LONGEST_PATH = 300;

export interface Sent {
  method: string;
  /** As the API describes it, and as it was sent. */
  route: string;
  path: string;
  /** Where it acts, if it has named a place that its caller can see. */
  place: Place | undefined;
}

/** A request that has changed something. */
interface Change extends Sent {
  parameters: Record<string, string | undefined>;
  body: unknown;
  answer: unknown;
}

const Text = z.string().optional().catch(undefined);
const Body = z.looseObject({ reason: Text, comment: Text, close_reason: Text }).catch({});
const Answer = z.object({ id: Text, job_id: Text, phase: Text }).catch({});

/** Of the body it keeps the names of the fields, and the reason that the person gave. */
export async function recordChange(context: Context, change: Change): Promise<void> {
  const { method, route, path } = change;
  const body = Body.parse(change.body);
  const answer = Answer.parse(change.answer);
  const fields = Object.keys(body).filter((name) => body[name] !== undefined);
  const entry: AuditEntry = {
    ...subjectOf(change, answer),
    type: 'request',
    actor: actorOf(context).id,
    action: `${method} ${route}`,
    target: answer.id ?? path,
    reason: body.reason ?? body.comment ?? body.close_reason,
    text: `${method} ${path}${fields.length > 0 ? ` (${fields.join(', ')})` : ''}`,
  };
  await context.table.commit([auditWrite(context, entry)]);
}

/** What the request has made, or else what it has named. */
function subjectOf(
  { place, parameters }: Change,
  answer: z.infer<typeof Answer>,
): Pick<AuditEntry, 'org_id' | 'project_id' | 'job_id'> {
  const made = (prefix: string): string | undefined =>
    answer.id?.startsWith(prefix) ? answer.id : undefined;
  const isJob = answer.phase !== undefined;
  return {
    org_id: made(ORG_ID_PREFIX) ?? place?.org_id,
    project_id: made(PROJECT_ID_PREFIX) ?? place?.project_id,
    job_id: parameters.job_id ?? parameters.task_id ?? (isJob ? answer.id : answer.job_id),
  };
}

export async function recordRefusal(
  context: Context,
  { method, route, place, address, ...sent }: Sent & { address: string },
  refusal: Refusal,
): Promise<void> {
  const path = shorten(sent.path, LONGEST_PATH);
  const entry: AuditEntry = {
    ...place,
    type: 'refusal',
    actor: context.actor?.id ?? 'anonymous',
    action: `${method} ${route}`,
    target: path,
    result: 'blocked',
    reason: refusal.message,
    text: `${method} ${path} from ${address} was refused with ${refusal.status}.`,
  };
  await context.table.commit([auditWrite(context, entry)]);
}
