import { setTimeout as sleep } from 'node:timers/promises';
import type { ApiClient } from '../../client/api-client.ts';
import { Reference } from '../../domain/input/fields.ts';
import { MINUTE, SECOND } from '../../domain/time.ts';
import type { Delivery } from '../../domain/webhooks/schema.ts';
import { checked } from '../input/checked.ts';
import { findOrg, findProject } from './find.ts';

/** Long enough for the tick to send an errand whose message was lost, and for its try. */
const LONGEST_WAIT_MS = MINUTE;
const POLL_MS = SECOND / 2;

interface PlaceFlags {
  org?: string;
  project?: string;
}

type Pathless<Part> = {
  [Key in Exclude<keyof Part, '$url' | '$path'>]: Key extends `$${string}`
    ? Part[Key]
    : Pathless<Part[Key]>;
};

/** An org and a project have the same routes, but for their paths. */
type Routes = Pathless<ApiClient['orgs'][':org_id']['webhooks']>;

export async function webhooksAt(
  api: ApiClient,
  { org, project }: PlaceFlags,
): Promise<{ routes: Routes; param: Record<string, string> }> {
  if (project === undefined) {
    const param = { org_id: (await findOrg(api, org)).id };
    return { routes: api.orgs[':org_id'].webhooks, param };
  }
  const param = { project_id: (await findProject(api, project)).id };
  return { routes: api.projects[':project_id'].webhooks, param };
}

export interface OneWebhook {
  routes: Routes[':wh_id'];
  param: Record<string, string> & { wh_id: string };
}

export async function webhookAt(
  api: ApiClient,
  id: string,
  flags: PlaceFlags,
): Promise<OneWebhook> {
  const wh_id = checked('webhook', Reference, id);
  const { routes, param } = await webhooksAt(api, flags);
  return { routes: routes[':wh_id'], param: { ...param, wh_id } };
}

/** The delivery once it has been tried, or as it was if that takes too long. */
export async function onceTried({ routes, param }: OneWebhook, sent: Delivery): Promise<Delivery> {
  for (const until = Date.now() + LONGEST_WAIT_MS; Date.now() < until; await sleep(POLL_MS)) {
    const { data } = await (await routes.deliveries.$get({ param, query: {} })).json();
    const tried = data.find(({ id, status }) => id === sent.id && status !== 'pending');
    if (tried) return tried;
  }
  return sent;
}
