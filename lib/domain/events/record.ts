/** How an event from outside gets in: from GitHub, cron, the API or the bus. */
import { WriteConflict } from '../../aws/errors.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { type Change, commitWithErrands } from '../errands/store.ts';
import { outbox, owedFor, owedKey } from './outbox.ts';
import { Event, type EventFacts, eventIdOf, newEvent } from './schema.ts';
import { eventRow, events } from './store.ts';

interface Circumstances {
  /** It has come by the bus, and is not to be put there again. */
  isPublished?: boolean;
  /** What stands or falls with it. A repeat has none of this. */
  alongWith?(event: Event): Promise<Change>;
}

export interface Recorded {
  event: Event;
  isNew: boolean;
}

/** A repeat of a `dedupe_key` gives the first event, and starts nothing. */
export async function recordEvent(
  context: Context,
  facts: EventFacts,
  circumstances: Circumstances = {},
): Promise<Recorded> {
  const recorded = await store(context, facts, circumstances);
  if (recorded.isNew) await nudgeProject(context, facts.project_id);
  return recorded;
}

/** As `recordEvent`, but it goes on the bus at once, where a rule has the brain woken. */
export async function announceEvent(
  context: Context,
  facts: EventFacts,
  { alongWith }: Pick<Circumstances, 'alongWith'> = {},
): Promise<Recorded> {
  const recorded = await store(context, facts, { alongWith });
  if (!recorded.isNew) return recorded;
  const taken = await context.bus
    .publish([owedFor(recorded.event, false)])
    .catch((error: unknown) => {
      context.log.warn('The bus did not take an event', { event_id: recorded.event.id, error });
      return [];
    });
  if (taken.length === 0) await nudgeProject(context, facts.project_id);
  return recorded;
}

/** The other end of `announceEvent`. What the bus brings is only a hint at a row. */
export async function hearOfEvent(context: Context, project_id: string, id: string): Promise<void> {
  const event = await context.table.get(events, { project_id, id });
  const owed = event && (await context.table.get(outbox, owedKey(event)));
  if (!owed) return;
  try {
    await context.table.commit([outbox.replace({ ...owed, is_published: true })]);
  } catch (error) {
    // The brain has come first.
    if (!(error instanceof WriteConflict)) throw error;
  }
  await nudgeProject(context, project_id);
}

function store(
  context: Context,
  facts: EventFacts,
  { isPublished = false, alongWith }: Circumstances,
): Promise<Recorded> {
  const { project_id, source, dedupe_key } = facts;
  // By its sender too, or a caller could use up the key of a delivery that is still to come.
  const sender = facts.emitted_by ? 'api' : source;
  const id = eventIdOf(project_id, `${sender}/${dedupe_key ?? context.randomHex(24)}`);
  return retryOnConflict(async () => {
    const earlier = await context.table.get(events, { project_id, id });
    if (earlier) return { event: Event.parse(earlier), isNew: false };
    const event = newEvent(id, facts, context.now());
    const { writes = [], errands = [] } = (await alongWith?.(event)) ?? {};
    const own = [events.create(eventRow(event)), outbox.put(owedFor(event, isPublished))];
    await commitWithErrands(context, { writes: [...own, ...writes], errands });
    return { event, isNew: true };
  });
}
