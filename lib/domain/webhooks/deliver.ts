import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import type { Performer, Turn } from '../errands/outcome.ts';
import { events } from '../events/store.ts';
import { GONE, judge, type Verdict } from './health.ts';
import { type Message, messageFor } from './message.ts';
import { takeReplayStep } from './replays/step.ts';
import { resultWrite } from './replays/store.ts';
import type { Delivery } from './schema.ts';
import { type Answer, send } from './send.ts';
import { type DeliveryRow, deliveries, subscriptions, WebhookErrand } from './store.ts';

type Standing = Pick<Delivery, 'status'> & Pick<Answer, 'notBefore'>;

export const deliverWebhook: Performer = async (context, turn) => {
  const facts = WebhookErrand.parse(turn.facts);
  if (!('delivery_id' in facts)) return await takeReplayStep(context, facts.replay_id);
  const { org_id, delivery_id, replay_id } = facts;
  const { status, notBefore } = await deliver(context, org_id, delivery_id, turn);
  if (status === 'retrying') return { isDone: false, notBefore };
  const result = { delivery_id, is_delivered: status === 'delivered' };
  return {
    isDone: true,
    writes: replay_id ? [resultWrite(context, { ...result, replay_id })] : [],
  };
};

async function deliver(
  context: Context,
  org_id: string,
  id: string,
  turn: Turn,
): Promise<Standing> {
  const delivery = await context.table.get(deliveries, { id });
  if (!delivery) return { status: 'failed' };
  if (delivery.status === 'delivered' || delivery.status === 'failed') return delivery;
  const [subscription, message] = await Promise.all([
    context.table.get(subscriptions, { org_id, id: delivery.subscription_id }),
    messageOf(context, delivery),
  ]);
  const isTest = delivery.event_id === null;
  if (!subscription) return await drop(context, delivery, 'The webhook was deleted.');
  if (!subscription.active && !isTest)
    return await drop(context, delivery, 'The webhook is disabled.');
  if (!message) return await drop(context, delivery, 'The event is no longer stored.');

  const answer = await send(context, subscription, { id, message, signal: turn.signal });
  const isFinal = turn.isLast || isTest || answer.response_status === GONE;
  const ifRefused = isFinal ? 'failed' : 'retrying';
  const status = answer.error === null ? 'delivered' : ifRefused;
  // Not left to the errand's own transaction, where a conflict would have it sent again.
  const { toldProject } = await retryOnConflict(() =>
    logTry(context, org_id, id, { ...answer, status }),
  );
  if (toldProject) await nudgeProject(context, toldProject);
  return { status, notBefore: answer.notBefore };
}

async function messageOf(context: Context, delivery: Delivery): Promise<Message | null> {
  const { project_id, event_id, event_type: type, created_at: timestamp } = delivery;
  if (project_id === null || event_id === null) {
    return { type, timestamp, data: { webhook_id: delivery.subscription_id } };
  }
  const event = await context.table.get(events, { project_id, id: event_id });
  return event && messageFor(event);
}

async function drop(context: Context, delivery: DeliveryRow, error: string): Promise<Standing> {
  await retryOnConflict(async () => {
    const row = await context.table.get(deliveries, delivery);
    if (!row || row.status === 'delivered') return;
    await context.table.commit([deliveries.replace({ ...row, status: 'failed', error })]);
  });
  return { status: 'failed' };
}

async function logTry(
  context: Context,
  org_id: string,
  id: string,
  outcome: Answer & Standing,
): Promise<Verdict> {
  const before = await context.table.get(deliveries, { id });
  // A replay may have got through meanwhile.
  if (!before || before.status === 'delivered') return { writes: [] };
  const tried = { attempts: before.attempts + 1, last_attempt_at: context.now() };
  const after = { ...before, ...outcome, ...tried };
  const subscription = await context.table.get(subscriptions, {
    org_id,
    id: after.subscription_id,
  });
  const verdict = judge(context, subscription, after);
  await context.table.commit([deliveries.replace(after), ...verdict.writes]);
  return verdict;
}
