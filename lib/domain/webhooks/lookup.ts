import type { Stored } from '../../aws/row-type.ts';
import { covers, orgPlace, type Place, projectPlace } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { requireOrg } from '../orgs/store.ts';
import { requireProject } from '../projects/store.ts';
import type { WebhookPath, WebhookPlace } from './schema.ts';
import { type Subscription, subscriptions } from './store.ts';

export async function requirePlace(context: Context, path: WebhookPlace): Promise<Place> {
  if (path.project_id) return projectPlace(await requireProject(context, path.project_id));
  if (path.org_id) return orgPlace((await requireOrg(context, path.org_id)).id);
  throw new Error("A webhook's route names neither an org nor a project.");
}

/** The guard has checked the org or the project, and not that the subscription is in it. */
export async function requireSubscription(
  context: Context,
  { wh_id, ...path }: WebhookPath,
): Promise<Stored<Subscription>> {
  const place = await requirePlace(context, path);
  const found = await context.table.get(subscriptions, { org_id: place.org_id, id: wh_id });
  if (found && covers(place, found)) return found;
  throw new NotFound(
    `wh_id: there is no webhook "${wh_id}" here. \`cirrata webhooks list\` shows them.`,
  );
}
