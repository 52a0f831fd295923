import type { Context } from '../../context.ts';
import { commitWithErrands } from '../../errands/store.ts';
import { Conflict, NotFound } from '../../errors.ts';
import { latest } from '../../time.ts';
import { requireSubscription } from '../lookup.ts';
import type {
  CreateReplay,
  NewReplay,
  ReplayPreview,
  ReplayStatus,
  WebhookPath,
} from '../schema.ts';
import {
  deliveries,
  deliveryIdOf,
  expiryFrom,
  type Subscription,
  webhookErrand,
} from '../store.ts';
import { chooseEvents } from './choose.ts';
import {
  type Chosen,
  EVENTS_PER_PAGE,
  needsSending,
  type Replay,
  replayPages,
  replayResults,
  replays,
} from './store.ts';

/** As many as the SDK has connections. */
const READS_AT_ONCE = 50;

export async function createReplay(
  context: Context,
  path: WebhookPath,
  request: CreateReplay,
): Promise<NewReplay | ReplayPreview> {
  const subscription = await requireSubscription(context, path);
  if (!subscription.active && !request.dry_run) {
    throw new Conflict(
      `wh_id: the webhook is disabled. Run \`cirrata webhooks enable ${subscription.id}\` first.`,
    );
  }
  const { chosen, next_event_id } = await chooseEvents(context, subscription, request);
  const repeats = await countRepeats(context, subscription, chosen);
  if (request.dry_run) {
    return {
      event_count: chosen.length,
      earliest: chosen[0]?.created_at ?? null,
      latest: chosen.at(-1)?.created_at ?? null,
      would_deduplicate: repeats,
      next_event_id,
    };
  }
  const replay = await enqueue(context, subscription, chosen);
  return {
    replay_id: replay.id,
    status: statusOf(replay, 0),
    requested: replay.requested,
    deduplicated: repeats,
    enqueued_at: replay.updated_at,
    next_event_id,
  };
}

async function countRepeats(
  context: Context,
  { id }: Subscription,
  chosen: Chosen[],
): Promise<number> {
  let repeats = 0;
  for (const some of inGroupsOf(READS_AT_ONCE, chosen)) {
    const earlier = await Promise.all(
      some.map(({ event_id }) => context.table.get(deliveries, { id: deliveryIdOf(id, event_id) })),
    );
    repeats += earlier.filter((delivery) => !needsSending(delivery)).length;
  }
  return repeats;
}

async function enqueue(
  context: Context,
  subscription: Subscription,
  chosen: Chosen[],
): Promise<Replay> {
  const now = context.now();
  const replay_id = `whr_${context.randomHex(20)}`;
  const replay = {
    id: replay_id,
    org_id: subscription.org_id,
    subscription_id: subscription.id,
    requested: chosen.length,
    position: 0,
    deduplicated: 0,
    started_at: null,
    updated_at: now,
    ...expiryFrom(now),
  };
  const pages = inGroupsOf(EVENTS_PER_PAGE, chosen).map((events, page) =>
    replayPages.put({ replay_id, page, events, ...expiryFrom(now) }),
  );
  await commitWithErrands(context, {
    writes: [replays.create(replay), ...pages],
    errands: [webhookErrand(context, { replay_id })],
  });
  return replay;
}

export async function getReplay(
  context: Context,
  { replay_id, ...path }: WebhookPath & { replay_id: string },
): Promise<ReplayStatus> {
  const { id: subscription_id } = await requireSubscription(context, path);
  const replay = await context.table.get(replays, { id: replay_id });
  if (replay?.subscription_id !== subscription_id) {
    throw new NotFound(
      `replay_id: this webhook has no replay "${replay_id}". Give the id that starting one has answered with.`,
    );
  }
  const results = await context.table.list(replayResults, { replay_id });
  const { requested, deduplicated, started_at } = replay;
  const processed = deduplicated + results.length;
  const replayed = results.filter(({ is_delivered }) => is_delivered).length;
  return {
    ...{ replay_id, subscription_id, status: statusOf(replay, processed) },
    ...{ requested, processed, replayed, deduplicated, failed: results.length - replayed },
    started_at,
    updated_at: latest(replay.updated_at, ...results.map(({ ended_at }) => ended_at)),
  };
}

function statusOf({ requested, started_at }: Replay, processed: number): ReplayStatus['status'] {
  if (processed === requested) return 'completed';
  return started_at === null ? 'queued' : 'running';
}

function inGroupsOf<Item>(size: number, items: Item[]): Item[][] {
  const length = Math.ceil(items.length / size);
  return Array.from({ length }, (_, index) => items.slice(index * size, (index + 1) * size));
}
