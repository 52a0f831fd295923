import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { Timestamp } from '../time.ts';
import { runsAfter, type Timetable } from './expression.ts';
import { CronTrigger } from './schema.ts';

/** A key can't be null. This sorts after every time at which a tick is due. */
export const NEVER = '9999-12-31T00:00:00.000Z';

const CronRow = CronTrigger.pick({
  project_id: true,
  kind: true,
  name: true,
  schedule: true,
  timezone: true,
  last_event_id: true,
  pause_reason: true,
}).extend({
  due_at: Timestamp,
  last_run_id: z.string().nullable(),
  /** Since the last success. They are ids, so that a run which fails again counts once. */
  failed_run_ids: z.array(z.string()),
});
export type CronRow = z.infer<typeof CronRow>;

/** One for each flow that has a cron trigger. */
export const cronRows = new RowType({
  name: 'cron',
  schema: CronRow,
  key: { partition: ['project_id'], sort: ['kind', 'name'] },
  indexes: { gsi1: { partition: [], sort: ['due_at', 'project_id', 'kind', 'name'] } },
});

export function dueAfter(timetable: Timetable, now: string): string {
  const [next = NEVER] = runsAfter(timetable, now);
  return next;
}

export function paused<Row extends CronRow>(row: Row, pause_reason: string): Row {
  return { ...row, pause_reason, due_at: NEVER };
}
