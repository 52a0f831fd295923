import { z } from 'zod';
import { RowType, type Write } from '../../../aws/row-type.ts';
import type { Context } from '../../context.ts';
import { Timestamp } from '../../time.ts';
import type { Delivery } from '../schema.ts';
import { Expiring, expiryFrom } from '../store.ts';

/** A page is sent for each tick, which spares the receiver. All pages fit one transaction. */
export const EVENTS_PER_PAGE = 200;

const Replay = z.object({
  id: z.string(),
  org_id: z.string(),
  subscription_id: z.string(),
  requested: z.int(),
  /** How many of its events have been handed to an errand, or found to need none. */
  position: z.int(),
  deduplicated: z.int(),
  started_at: Timestamp.nullable(),
  updated_at: Timestamp,
  ...Expiring,
});
export type Replay = z.infer<typeof Replay>;

export const replays = new RowType({
  name: 'webhookreplay',
  schema: Replay,
  key: { partition: ['id'], sort: [] },
});

const Chosen = z.object({ project_id: z.string(), event_id: z.string(), event_type: z.string() });
export type Chosen = z.infer<typeof Chosen>;

/** The API chooses the events, since the function that sends them may read no index. */
export const replayPages = new RowType({
  name: 'webhookreplaypage',
  schema: z.object({ replay_id: z.string(), page: z.int(), events: z.array(Chosen), ...Expiring }),
  key: { partition: ['replay_id'], sort: ['page'] },
});

const Result = z.object({
  replay_id: z.string(),
  delivery_id: z.string(),
  is_delivered: z.boolean(),
});

/** A row for each, since deliveries that end together would collide on a counter. */
export const replayResults = new RowType({
  name: 'webhookreplayresult',
  schema: Result.extend({ ended_at: Timestamp, ...Expiring }),
  key: { partition: ['replay_id'], sort: ['delivery_id'] },
});

export function resultWrite(context: Context, result: z.infer<typeof Result>): Write {
  const now = context.now();
  return replayResults.put({ ...result, ended_at: now, ...expiryFrom(now) });
}

/** One that waits for a retry is sent, since that may be hours off. */
export function needsSending(delivery: Delivery | null): boolean {
  return delivery === null || ['retrying', 'failed'].includes(delivery.status);
}
