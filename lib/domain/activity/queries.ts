import type { z } from 'zod';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { Reference } from '../input/fields.ts';
import { type Page, PageQuery, takePage } from '../input/paging.ts';
import { requireProject } from '../projects/store.ts';
import { SECOND } from '../time.ts';
import { type Activity, ActivityResult, ActivityType } from './schema.ts';
import { activities, activityView } from './store.ts';

const ROWS_PER_READ = 200;
const FILTERS = ['job_id', 'type', 'actor', 'result'] as const;

export const ActivityQuery = PageQuery.extend({
  project_id: Reference.optional(),
  job_id: Reference.optional(),
  type: ActivityType.optional(),
  actor: Reference.optional(),
  result: ActivityResult.optional(),
});

/** Newest first. */
export async function listActivity(
  context: Context,
  query: z.infer<typeof ActivityQuery>,
): Promise<Page<Activity>> {
  const project = query.project_id ? await requireProject(context, query.project_id) : null;
  const options = { descending: true, pageSize: ROWS_PER_READ };
  const rows = project
    ? context.table.rows(activities, { project_id: project.id }, { ...options, index: 'gsi1' })
    : context.table.rows(activities, {}, { ...options, index: 'gsi2' });
  const now = Date.parse(context.now()) / SECOND;
  return await takePage(rows, query, activityView, (row) => {
    // The table takes days to delete what has expired.
    if ((row[EXPIRY_FIELD] ?? now) < now) return false;
    const entry = activityView(row);
    return FILTERS.every((field) => (query[field] ?? entry[field]) === entry[field]);
  });
}
