import { WriteConflict } from '../../aws/errors.ts';
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { Place } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, InvalidInput, Refusal } from '../errors.ts';
import { orgs, requireOrg } from '../orgs/store.ts';
import { projects, requireProject } from '../projects/store.ts';
import { urlProblem } from './address.ts';
import { requirePlace } from './lookup.ts';
import { type CreateWebhook, Webhook, type WebhookPlace } from './schema.ts';
import { subscriptionLocks, subscriptions } from './store.ts';

/** An event takes two writes for each of its project's and its org's, in a transaction of 100. */
const MOST_IN_ONE_PLACE = 10;
/** The brain reads them all for each batch of events. */
const MOST_IN_AN_ORG = 200;

export async function createWebhook(
  context: Context,
  path: WebhookPlace,
  { secret, filter = {}, ...request }: CreateWebhook,
): Promise<Webhook> {
  const place = await requirePlace(context, path);
  const problem = urlProblem(context, request.url);
  if (problem) throw new InvalidInput(`url: ${problem}`);
  // Before the secret is made, which costs money.
  await admissionWrites(context, place);

  const id = `wh_${context.randomHex(20)}`;
  const vault_name = `${context.deployment.secretPrefix}/webhooks/${id}`;
  const now = context.now();
  const row = {
    ...{ id, ...place, ...request, filter },
    ...{ active: true, disabled_reason: null, failures: 0 },
    ...{ created_by: actorOf(context).id, created_at: now, updated_at: now },
    vault_name,
    vault_version: await context.vault.create(vault_name, secret),
  };
  try {
    await retryOnConflict(async () =>
      context.table.commit([subscriptions.put(row), ...(await admissionWrites(context, place))]),
    );
  } catch (error) {
    // After any other error the row may be there.
    const isUnwritten = error instanceof Refusal || error instanceof WriteConflict;
    if (isUnwritten) await context.vault.delete(vault_name);
    throw error;
  }
  return Webhook.parse(row);
}

/** They fail if the room is taken meanwhile, or the place deleted. */
async function admissionWrites(context: Context, { org_id, project_id }: Place): Promise<Write[]> {
  const lock = await context.table.get(subscriptionLocks, { org_id });
  const all = await context.table.list(subscriptions, { org_id });
  if (all.filter((other) => other.project_id === project_id).length >= MOST_IN_ONE_PLACE) {
    const place = project_id ? 'project_id: a project' : 'org_id: an org';
    throw new Conflict(
      `${place} may have ${MOST_IN_ONE_PLACE} webhooks of its own. Delete one first.`,
    );
  }
  if (all.length >= MOST_IN_AN_ORG) {
    throw new Conflict(
      `org_id: an org and its projects may have ${MOST_IN_AN_ORG} webhooks in all. Delete one first.`,
    );
  }
  return [
    lock ? subscriptionLocks.replace(lock) : subscriptionLocks.create({ org_id }),
    orgs.unchanged(await requireOrg(context, org_id)),
    ...(project_id ? [projects.unchanged(await requireProject(context, project_id))] : []),
  ];
}
