import { retryOnConflict } from '../../aws/table.ts';
import { covers } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { commitWithErrands } from '../errands/store.ts';
import { takePage } from '../input/paging.ts';
import { requirePlace, requireSubscription } from './lookup.ts';
import { removeSubscription } from './removal.ts';
import {
  Delivery,
  type DeliveryList,
  type DeliveryQuery,
  Webhook,
  type WebhookPath,
  type WebhookPlace,
} from './schema.ts';
import { deliveries, newDelivery, subscriptions, webhookErrand } from './store.ts';

const TEST = { project_id: null, event_id: null, event_type: 'webhook.test' };
const ROWS_PER_PAGE = 250;

/** Oldest first. */
export async function listWebhooks(context: Context, path: WebhookPlace): Promise<Webhook[]> {
  const place = await requirePlace(context, path);
  return (await context.table.list(subscriptions, { org_id: place.org_id }))
    .filter((row) => covers(place, row))
    .toSorted((one, other) => one.created_at.localeCompare(other.created_at))
    .map((row) => Webhook.parse(row));
}

export async function getWebhook(context: Context, path: WebhookPath): Promise<Webhook> {
  return Webhook.parse(await requireSubscription(context, path));
}

export async function deleteWebhook(context: Context, path: WebhookPath): Promise<Webhook> {
  const row = await requireSubscription(context, path);
  await removeSubscription(context, row);
  return Webhook.parse({ ...row, active: false });
}

export function enableWebhook(context: Context, path: WebhookPath): Promise<Webhook> {
  return retryOnConflict(async () => {
    const row = await requireSubscription(context, path);
    const fresh = { active: true, disabled_reason: null, failures: 0 };
    const enabled = { ...row, ...fresh, updated_at: context.now() };
    await context.table.commit([subscriptions.replace(enabled)]);
    return Webhook.parse(enabled);
  });
}

/** Also to one that is disabled, to see whether it is worth enabling. */
export async function testWebhook(context: Context, path: WebhookPath): Promise<Delivery> {
  const { id, org_id } = await requireSubscription(context, path);
  const delivery = newDelivery(context, id, TEST);
  await commitWithErrands(context, {
    writes: [deliveries.create(delivery)],
    errands: [webhookErrand(context, { org_id, delivery_id: delivery.id })],
  });
  return Delivery.parse(delivery);
}

/** Newest first. */
export async function listDeliveries(
  context: Context,
  path: WebhookPath,
  { status, ...page }: DeliveryQuery,
): Promise<DeliveryList> {
  const { id: subscription_id } = await requireSubscription(context, path);
  const options = { index: 'gsi1', descending: true, pageSize: ROWS_PER_PAGE } as const;
  const { data, pagination } = await takePage(
    context.table.rows(deliveries, { subscription_id }, options),
    page,
    (row) => Delivery.parse(row),
    (row) => status === undefined || row.status === status,
  );
  return { data, has_more: pagination.has_more };
}
