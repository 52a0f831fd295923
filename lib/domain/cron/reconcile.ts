import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { FlowTriggers } from '../flows/schema.ts';
import { cronRows, dueAfter } from './store.ts';

type Named = Pick<FlowTriggers, 'kind' | 'name'>;

/** Brings a project's rows into line with its flows. One that is unchanged keeps its state. */
export async function cronWrites(
  context: Context,
  project_id: string,
  flows: FlowTriggers[],
): Promise<Write[]> {
  const rows = await context.table.list(cronRows, { project_id });
  const wanted = flows.flatMap(({ kind, name, triggers }) => {
    const cron = triggers.find((trigger) => trigger.on === 'cron');
    return cron ? [{ kind, name, schedule: cron.schedule, timezone: cron.timezone }] : [];
  });
  const fresh = wanted.flatMap((trigger) => {
    const row = rows.find(isFor(trigger));
    if (row?.schedule === trigger.schedule && row.timezone === trigger.timezone) return [];
    return cronRows.put({
      ...trigger,
      project_id,
      due_at: dueAfter(trigger, context.now()),
      pause_reason: null,
      failed_run_ids: [],
      last_event_id: null,
      // A run of the old schedule may still be going.
      last_run_id: row?.last_run_id ?? null,
    });
  });
  const gone = rows.filter((row) => !wanted.some(isFor(row)));
  return [...fresh, ...gone.map((row) => cronRows.discard(row))];
}

function isFor({ kind, name }: Named): (other: Named) => boolean {
  return (other) => other.kind === kind && other.name === name;
}
