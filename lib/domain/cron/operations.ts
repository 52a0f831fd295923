import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { actorOf, type Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { requireProject } from '../projects/store.ts';
import { lastRunOf } from './runs.ts';
import { type CronKey, CronTrigger } from './schema.ts';
import { type CronRow, cronRows, dueAfter, NEVER, paused } from './store.ts';

export async function listCronTriggers(context: Context, project: string): Promise<CronTrigger[]> {
  const { id: project_id } = await requireProject(context, project);
  const rows = await context.table.list(cronRows, { project_id });
  return await Promise.all(rows.map((row) => viewOf(context, row)));
}

export function pauseCronTrigger(context: Context, key: CronKey): Promise<CronTrigger> {
  const reason = `${actorOf(context).id} has paused it.`;
  return change(context, key, (row) => (row.pause_reason === null ? paused(row, reason) : null));
}

/** What it has missed meanwhile is not made up. */
export function resumeCronTrigger(context: Context, key: CronKey): Promise<CronTrigger> {
  return change(context, key, (row) => {
    if (row.pause_reason === null) return null;
    return { ...row, pause_reason: null, failed_run_ids: [], due_at: dueAfter(row, context.now()) };
  });
}

/** `changed` gives null to leave the row as it is. */
async function change(
  context: Context,
  { project_id: project, kind, name }: CronKey,
  changed: (row: Stored<CronRow>) => Stored<CronRow> | null,
): Promise<CronTrigger> {
  const { id: project_id } = await requireProject(context, project);
  return await retryOnConflict(async () => {
    const row = await context.table.get(cronRows, { project_id, kind, name });
    if (!row) {
      throw new NotFound(
        `name: no ${kind} "${name}" has a cron trigger. \`cirrata cron list\` shows those that do.`,
      );
    }
    const after = changed(row);
    if (after) await context.table.commit([cronRows.replace(after)]);
    return await viewOf(context, after ?? row);
  });
}

async function viewOf(context: Context, row: CronRow): Promise<CronTrigger> {
  return CronTrigger.parse({
    ...row,
    next_run_at: row.due_at === NEVER ? null : row.due_at,
    last_run: await lastRunOf(context, row),
    failures: row.failed_run_ids.length,
    paused: row.pause_reason !== null,
  });
}
