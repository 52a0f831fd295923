/** Which stored events a replay takes. */
import type { Context } from '../../context.ts';
import { InvalidInput } from '../../errors.ts';
import type { Event } from '../../events/schema.ts';
import { events } from '../../events/store.ts';
import { projects } from '../../projects/store.ts';
import { elapsed, LONG_AGO, later, SECOND } from '../../time.ts';
import { isWanted } from '../message.ts';
import type { CreateReplay } from '../schema.ts';
import type { Subscription } from '../store.ts';
import type { Chosen } from './store.ts';

/** A request has 28 s, and still has to see which of the events were delivered. */
const READING_BUDGET_MS = 12 * SECOND;
/** A page is held for each of an org's projects. */
const ROWS_PER_PAGE = 100;

export interface Choice {
  /** Oldest first. */
  chosen: (Chosen & Pick<Event, 'created_at'>)[];
  next_event_id: string | null;
}

export async function chooseEvents(
  context: Context,
  subscription: Subscription,
  { from, to, max_events }: CreateReplay,
): Promise<Choice> {
  const started = context.now();
  const projectIds = await projectIdsOf(context, subscription);
  const first = from && (await requireEvent(context, projectIds, from.event_id));
  const after = { created_at: first ? later(first.created_at, -1) : LONG_AGO };
  const options = { index: 'gsi1', after, pageSize: ROWS_PER_PAGE } as const;
  const lists = projectIds.map((project_id) => context.table.rows(events, { project_id }, options));

  const chosen: Choice['chosen'] = [];
  for await (const event of oldestFirst(lists)) {
    const { id: event_id, project_id, type: event_type, created_at } = event;
    if (first && orderOf(event) < orderOf(first)) continue;
    if (to && Date.parse(created_at) > Date.parse(to.time)) break;
    // One that the brain has yet to deal with is about to be sent anyway.
    const isTaken = event.status !== 'pending' && isWanted(subscription, event);
    const isFull = isTaken && chosen.length === max_events;
    if (isFull || elapsed(started, context.now()) > READING_BUDGET_MS) {
      return { chosen, next_event_id: event_id };
    }
    if (isTaken) chosen.push({ project_id, event_id, event_type, created_at });
  }
  return { chosen, next_event_id: null };
}

async function projectIdsOf(
  context: Context,
  { org_id, project_id }: Subscription,
): Promise<string[]> {
  if (project_id !== null) return [project_id];
  const rows = await context.table.list(projects, { org_id }, { index: 'gsi1' });
  return rows.filter(({ deleted }) => !deleted).map(({ id }) => id);
}

async function requireEvent(context: Context, projectIds: string[], id: string): Promise<Event> {
  const found = await Promise.all(
    projectIds.map((project_id) => context.table.get(events, { project_id, id })),
  );
  const event = found.find((one) => one !== null);
  if (event) return event;
  throw new InvalidInput(
    `from.event_id: no event "${id}" is stored for this webhook's projects. Leave it out to start from the oldest.`,
  );
}

async function* oldestFirst(lists: AsyncGenerator<Event>[]): AsyncGenerator<Event> {
  const fronts = new Map<AsyncGenerator<Event>, Event>();
  const advance = async (list: AsyncGenerator<Event>): Promise<void> => {
    const next = await list.next();
    if (next.done) fronts.delete(list);
    else fronts.set(list, next.value);
  };
  await Promise.all(lists.map(advance));
  while (fronts.size > 0) {
    const [list, event] = [...fronts].reduce((oldest, one) =>
      orderOf(one[1]) < orderOf(oldest[1]) ? one : oldest,
    );
    yield event;
    await advance(list);
  }
}

function orderOf({ created_at, id }: Event): string {
  return `${created_at}/${id}`;
}
