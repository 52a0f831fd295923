import type { Context } from '../context.ts';
import type { Change } from '../errands/store.ts';
import type { Event } from '../events/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { isWanted } from './message.ts';
import { deliveries, newDelivery, subscriptions, webhookErrand } from './store.ts';

export type FanOut = (event: Event) => Change;

/** Reads once, for any number of the project's events. */
export async function fanOutFor(context: Context, { org_id }: ProjectRow): Promise<FanOut> {
  const all = await context.table.list(subscriptions, { org_id });
  return (event) => {
    const about = { project_id: event.project_id, event_id: event.id, event_type: event.type };
    const owed = all
      .filter((subscription) => subscription.active && isWanted(subscription, event))
      .map(({ id }) => newDelivery(context, id, about));
    return {
      writes: owed.map((delivery) => deliveries.put(delivery)),
      errands: owed.map(({ id }) => webhookErrand(context, { org_id, delivery_id: id })),
    };
  };
}
