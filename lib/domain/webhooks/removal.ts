import { covers, type Place } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { type Subscription, subscriptions } from './store.ts';

/** The secret goes before the row, so it can be run again. Deliveries are left to expire. */
export async function removeSubscription(context: Context, row: Subscription): Promise<void> {
  await context.vault.delete(row.vault_name);
  await context.table.commit([subscriptions.discard(row)]);
}

export async function removeSubscriptionsIn(context: Context, place: Place): Promise<void> {
  for (const row of await context.table.list(subscriptions, { org_id: place.org_id })) {
    if (covers(place, row)) await removeSubscription(context, row);
  }
}
