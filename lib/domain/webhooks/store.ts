import { createHash } from 'node:crypto';
import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { type Errand, newErrand } from '../errands/store.ts';
import { DAY, SECOND } from '../time.ts';
import { Delivery, Webhook } from './schema.ts';

/** No less than an event is kept, or a replay would not know that it was delivered. */
const KEPT_MS = 30 * DAY;

export const Expiring = { [EXPIRY_FIELD]: z.int() };

export function expiryFrom(now: string): Record<typeof EXPIRY_FIELD, number> {
  return { [EXPIRY_FIELD]: Math.ceil((Date.parse(now) + KEPT_MS) / SECOND) };
}

const Subscription = Webhook.extend({ vault_name: z.string(), vault_version: z.string() });
export type Subscription = z.infer<typeof Subscription>;

/** An org's own and its projects' are together, so that one consistent query finds them. */
export const subscriptions = new RowType({
  name: 'webhook',
  schema: Subscription,
  key: { partition: ['org_id'], sort: ['id'] },
});

/** Written with each new subscription, so that two at once can't both take the last room. */
export const subscriptionLocks = new RowType({
  name: 'webhooklock',
  schema: z.object({ org_id: z.string() }),
  key: { partition: ['org_id'], sort: [] },
});

const DeliveryRow = Delivery.extend(Expiring);
export type DeliveryRow = z.infer<typeof DeliveryRow>;

export const deliveries = new RowType({
  name: 'webhookdelivery',
  schema: DeliveryRow,
  key: { partition: ['id'], sort: [] },
  indexes: { gsi1: { partition: ['subscription_id'], sort: ['created_at', 'id'] } },
});

/** An event has one delivery to a subscription, however often that is tried or replayed. */
export function deliveryIdOf(subscriptionId: string, eventId: string): string {
  const digest = createHash('sha256').update(`${subscriptionId}/${eventId}`).digest('hex');
  return `whd_${digest.slice(0, 24)}`;
}

export function newDelivery(
  context: Context,
  subscription_id: string,
  about: Pick<Delivery, 'project_id' | 'event_id' | 'event_type'>,
): DeliveryRow {
  const now = context.now();
  return {
    ...about,
    id: deliveryIdOf(subscription_id, about.event_id ?? context.randomHex(24)),
    subscription_id,
    status: 'pending',
    attempts: 0,
    last_attempt_at: null,
    response_status: null,
    error: null,
    created_at: now,
    ...expiryFrom(now),
  };
}

/** The facts of a webhook's errand: one delivery, or with no `delivery_id` a step of a replay. */
export const WebhookErrand = z.union([
  z.object({ org_id: z.string(), delivery_id: z.string(), replay_id: z.string().optional() }),
  z.object({ replay_id: z.string() }),
]);
export type WebhookErrand = z.infer<typeof WebhookErrand>;

export function webhookErrand(context: Context, facts: WebhookErrand): Errand {
  return newErrand(context, 'webhook', facts);
}
