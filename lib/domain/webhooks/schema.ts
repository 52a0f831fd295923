import { z } from 'zod';
import { Reference, singleLine } from '../input/fields.ts';
import { PageQuery } from '../input/paging.ts';
import { Timestamp } from '../time.ts';
import { EventGlobs, Filter } from './message.ts';
import { WebhookSecret } from './signature.ts';

/** Eve's limit. */
export const MOST_REPLAYED = 10_000;
const USUALLY_REPLAYED = 1000;

/** An org's path leads to all of its subscriptions, and a project's to that project's own. */
export interface WebhookPlace {
  org_id?: string;
  project_id?: string;
}

export interface WebhookPath extends WebhookPlace {
  wh_id: string;
}

export const CreateWebhook = z.strictObject({
  url: singleLine(2000),
  events: EventGlobs,
  filter: Filter.optional(),
  secret: WebhookSecret,
});
export type CreateWebhook = z.infer<typeof CreateWebhook>;

export const Webhook = z
  .object({
    id: z.string(),
    org_id: z.string(),
    project_id: z.string().nullable().meta({ description: "Null for all of the org's projects." }),
    url: z.string(),
    events: z.array(z.string()),
    filter: Filter,
    active: z.boolean(),
    disabled_reason: z.string().nullable(),
    failures: z.int().meta({ description: 'How many deliveries in a row were given up.' }),
    created_by: z.string(),
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'Webhook' });
export type Webhook = z.infer<typeof Webhook>;

export const DeliveryStatus = z.enum(['pending', 'retrying', 'delivered', 'failed']);

export const Delivery = z
  .object({
    id: z.string().meta({ description: 'The `webhook-id` header of each try.' }),
    subscription_id: z.string(),
    project_id: z.string().nullable(),
    event_id: z.string().nullable().meta({ description: 'Null for a test.' }),
    event_type: z.string(),
    status: DeliveryStatus,
    attempts: z.int(),
    last_attempt_at: Timestamp.nullable(),
    response_status: z.int().nullable(),
    error: z.string().nullable().meta({ description: 'Why the last try failed.' }),
    created_at: Timestamp,
  })
  .meta({ id: 'WebhookDelivery' });
export type Delivery = z.infer<typeof Delivery>;

export const DeliveryQuery = PageQuery.extend({ status: DeliveryStatus.optional() });
export type DeliveryQuery = z.infer<typeof DeliveryQuery>;

export const DeliveryList = z.object({ data: z.array(Delivery), has_more: z.boolean() });
export type DeliveryList = z.infer<typeof DeliveryList>;

const COUNT = `must be a whole number from 1 to ${MOST_REPLAYED}`;

export const CreateReplay = z.strictObject({
  from: z.strictObject({ event_id: Reference }).optional(),
  to: z
    .strictObject({ time: z.iso.datetime({ offset: true, error: 'must be an ISO 8601 time' }) })
    .optional(),
  max_events: z.int(COUNT).min(1, COUNT).max(MOST_REPLAYED, COUNT).default(USUALLY_REPLAYED),
  dry_run: z.boolean().default(false),
});
export type CreateReplay = z.infer<typeof CreateReplay>;

const next_event_id = z
  .string()
  .nullable()
  .meta({ description: 'If events were left out, another replay can go on from this one.' });

export const ReplayPreview = z.object({
  event_count: z.int(),
  earliest: Timestamp.nullable(),
  latest: Timestamp.nullable(),
  would_deduplicate: z.int(),
  next_event_id,
});
export type ReplayPreview = z.infer<typeof ReplayPreview>;

export const ReplayStatus = z.object({
  replay_id: z.string(),
  subscription_id: z.string(),
  status: z.enum(['queued', 'running', 'completed']),
  requested: z.int(),
  processed: z.int(),
  replayed: z.int().meta({ description: 'Delivered.' }),
  deduplicated: z.int().meta({ description: 'Not sent, since delivered before or about to be.' }),
  failed: z.int(),
  started_at: Timestamp.nullable(),
  updated_at: Timestamp,
});
export type ReplayStatus = z.infer<typeof ReplayStatus>;

export const NewReplay = ReplayStatus.pick({
  replay_id: true,
  status: true,
  requested: true,
  deduplicated: true,
}).extend({ enqueued_at: Timestamp, next_event_id });
export type NewReplay = z.infer<typeof NewReplay>;
