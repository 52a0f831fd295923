import type { Stored } from '../../../aws/row-type.ts';
import { retryOnConflict } from '../../../aws/table.ts';
import type { Context } from '../../context.ts';
import type { Outcome } from '../../errands/outcome.ts';
import { type Change, commitWithErrands, errands } from '../../errands/store.ts';
import { deliveries, newDelivery, subscriptions, webhookErrand } from '../store.ts';
import {
  type Chosen,
  EVENTS_PER_PAGE,
  needsSending,
  type Replay,
  replayPages,
  replays,
} from './store.ts';

/** Each takes two writes of a transaction's 100. */
const EVENTS_PER_TRANSACTION = 40;

/** Queues the deliveries of one page. The position moves with them, so a crash repeats none. */
export async function takeReplayStep(context: Context, replay_id: string): Promise<Outcome> {
  for (;;) {
    const replay = await retryOnConflict(() => queueSome(context, replay_id));
    if (!replay || replay.position === replay.requested) return { isDone: true };
    if (replay.position % EVENTS_PER_PAGE !== 0) continue;
    // No message is sent for it: the next tick finds it.
    return { isDone: true, writes: [errands.create(webhookErrand(context, { replay_id }))] };
  }
}

/** Null if there is nothing to go on with. */
async function queueSome(context: Context, replay_id: string): Promise<Stored<Replay> | null> {
  const replay = await context.table.get(replays, { id: replay_id });
  if (!replay || replay.position === replay.requested) return null;
  const { org_id, subscription_id, position } = replay;
  const [subscription, page] = await Promise.all([
    context.table.get(subscriptions, { org_id, id: subscription_id }),
    context.table.get(replayPages, { replay_id, page: Math.floor(position / EVENTS_PER_PAGE) }),
  ]);
  if (!subscription || !page) return null;

  const start = position % EVENTS_PER_PAGE;
  const chosen = page.events.slice(start, start + EVENTS_PER_TRANSACTION);
  const changes = await Promise.all(chosen.map((event) => resending(context, replay, event)));
  const owed = changes.flatMap((change) => change.errands);
  const now = context.now();
  const moved = {
    ...replay,
    position: position + chosen.length,
    deduplicated: replay.deduplicated + chosen.length - owed.length,
    started_at: replay.started_at ?? now,
    updated_at: now,
  };
  const writes = [replays.replace(moved), ...changes.flatMap((change) => change.writes)];
  await commitWithErrands(context, { writes, errands: owed });
  return moved;
}

async function resending(context: Context, replay: Replay, event: Chosen): Promise<Change> {
  const { id: replay_id, org_id, subscription_id } = replay;
  const fresh = newDelivery(context, subscription_id, event);
  const earlier = await context.table.get(deliveries, fresh);
  if (!needsSending(earlier)) return { writes: [], errands: [] };
  return {
    writes: [
      earlier ? deliveries.replace({ ...earlier, status: 'pending' }) : deliveries.create(fresh),
    ],
    errands: [webhookErrand(context, { org_id, delivery_id: fresh.id, replay_id })],
  };
}
