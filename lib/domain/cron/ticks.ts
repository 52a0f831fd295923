/** A due row is published until its event is stored, which moves it on in the same transaction. */
import { EVENTS_PER_CALL } from '../../aws/bus.ts';
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { recordEvent } from '../events/record.ts';
import type { Event } from '../events/schema.ts';
import { projects } from '../projects/store.ts';
import { Timestamp } from '../time.ts';
import { CronKey } from './schema.ts';
import { type CronRow, cronRows, dueAfter } from './store.ts';

/** The rest wait for the next tick, so that a backlog can't keep this one from ending. */
const MOST_PER_TICK = 500;
const ROWS_PER_PAGE = 50;

const TYPE = 'cron.tick';

const Tick = CronKey.extend({ scheduled_at: Timestamp });

export async function publishDueTicks(context: Context): Promise<void> {
  const now = context.now();
  const options = { index: 'gsi1', limit: MOST_PER_TICK, pageSize: ROWS_PER_PAGE } as const;
  const due: CronRow[] = [];
  for await (const row of context.table.rows(cronRows, {}, options)) {
    if (row.due_at > now) break;
    if (due.push(row) === EVENTS_PER_CALL) await publish(context, due.splice(0));
  }
  if (due.length > 0) await publish(context, due);
}

async function publish(context: Context, rows: CronRow[]): Promise<void> {
  const ticks = rows.map(({ project_id, kind, name, schedule, timezone, due_at }) => ({
    type: TYPE,
    time: context.now(),
    detail: { project_id, kind, name, schedule, timezone, scheduled_at: due_at },
  }));
  const refused = ticks.length - (await context.bus.publish(ticks)).length;
  if (refused > 0) context.log.warn('The bus refused some cron ticks', { refused });
}

/** What the bus brings is only a hint at a row: unless that is due at this time, nothing happens. */
export async function hearCronTick(context: Context, detail: unknown): Promise<void> {
  const { scheduled_at, ...key } = Tick.parse(detail);
  const row = await context.table.get(cronRows, key);
  if (row?.due_at !== scheduled_at || scheduled_at > context.now()) return;
  const { project_id, kind, name, schedule, timezone } = row;
  const project = await context.table.get(projects, { id: project_id });
  if (!project || project.deleted) return await context.table.commit([cronRows.discard(row)]);

  const { event, isNew } = await recordEvent(
    context,
    {
      project_id,
      type: TYPE,
      source: 'cron',
      actor_type: 'system',
      payload_json: { [kind]: name, schedule, timezone, scheduled_at },
      dedupe_key: `${kind}/${name}/${scheduled_at}`,
    },
    {
      isPublished: true,
      alongWith: async (stored) => ({
        writes: await moveWrites(context, row, stored),
        errands: [],
      }),
    },
  );
  if (isNew) return;
  // A function whose clock is behind may have made the row anew, for a time that has had its tick.
  await retryOnConflict(async () => context.table.commit(await moveWrites(context, row, event)));
}

/** Past now, and not just past the tick, so that an outage makes up one run and not all. */
async function moveWrites(context: Context, due: CronRow, event: Event): Promise<Write[]> {
  const row = await context.table.get(cronRows, due);
  if (row?.due_at !== due.due_at) return [];
  const due_at = dueAfter(row, context.now());
  return [cronRows.replace({ ...row, due_at, last_event_id: event.id })];
}
