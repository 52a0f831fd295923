/** What a trigger's runs mean for its next tick. */
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { BRAIN } from '../activity/schema.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { systemEventWrite } from '../events/outbox.ts';
import type { FlowTriggers } from '../flows/schema.ts';
import { hasEnded, type RunRow } from '../runs/schema.ts';
import { runs } from '../runs/store.ts';
import { type CronRow, cronRows, paused } from './store.ts';

/** One or two may be bad luck. After more, each run would only spend money on the same fault. */
const FAILURES_TO_PAUSE = 3;

/** Why a tick is to start no run, or null. */
export async function cronObstacle(
  context: Context,
  project_id: string,
  { kind, name }: FlowTriggers,
): Promise<string | null> {
  const row = await context.table.get(cronRows, { project_id, kind, name });
  if (row?.pause_reason) return `The trigger is paused. ${row.pause_reason}`;
  const last = row && (await lastRunOf(context, row));
  return last && !hasEnded(last.status) ? `Its last run, ${last.id}, is still going.` : null;
}

export async function lastRunOf(context: Context, row: CronRow): Promise<RunRow | null> {
  return row.last_run_id === null ? null : await context.table.get(runs, { id: row.last_run_id });
}

export async function cronStartWrites(context: Context, run: RunRow): Promise<Write[]> {
  const row = isByCron(run) && (await context.table.get(cronRows, run));
  return row ? [cronRows.replace({ ...row, last_run_id: run.id })] : [];
}

/** A run that was cancelled says nothing either way, and nor does the retry of an older one. */
export async function cronEndWrites(context: Context, run: RunRow): Promise<Write[]> {
  const row = isByCron(run) && (await context.table.get(cronRows, run));
  if (!row || row.last_run_id !== run.id || run.status === 'cancelled') return [];
  const failed_run_ids =
    run.status === 'failed' ? [...new Set([...row.failed_run_ids, run.id])] : [];
  const counted = { ...row, failed_run_ids };
  if (failed_run_ids.length < FAILURES_TO_PAUSE || row.pause_reason !== null) {
    return [cronRows.replace(counted)];
  }
  const reason = `${FAILURES_TO_PAUSE} runs in a row have failed, the last of them ${run.id}.`;
  return [cronRows.replace(paused(counted, reason)), ...noticeWrites(context, row, reason, run)];
}

/** It would be refused again at every tick, with nobody there to see it. */
export function pauseRefused(
  context: Context,
  key: Pick<CronRow, 'project_id' | 'kind' | 'name'>,
  cause: string,
): Promise<void> {
  return retryOnConflict(async () => {
    const row = await context.table.get(cronRows, key);
    const reason = `Its run can't be made. ${cause}`;
    if (row)
      await context.table.commit([
        cronRows.replace(paused(row, reason)),
        ...noticeWrites(context, row, reason),
      ]);
  });
}

function isByCron({ event }: RunRow): boolean {
  return event?.type === 'cron.tick';
}

function noticeWrites(
  context: Context,
  { project_id, kind, name }: CronRow,
  reason: string,
  run?: RunRow,
): Write[] {
  const { id: run_id = null, job_id = null } = run ?? {};
  const time = context.now();
  const type = 'cron.paused';
  const text = `The cron trigger of the ${kind} ${name} is paused. ${reason} \`cirrata cron resume ${name} --project ${project_id}\` starts it again.`;
  const entry = { project_id, job_id, actor: BRAIN, action: type, target: `${kind}/${name}`, text };
  const occasion = { id: `${time}/${kind}/${name}/${type}`, type, time };
  return [
    systemEventWrite(project_id, occasion, { [kind]: name, run_id, job_id, text }),
    auditWrite(context, { ...entry, type: 'notification', result: 'failure', reason }),
  ];
}
