import type { z } from 'zod';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import { may, orgPlace, type Place, projectPlace } from '../access/actor.ts';
import type { Permission } from '../access/permissions.ts';
import { orgIdsOf, projectsFor } from '../access/visible.ts';
import { actorOf, type Context } from '../context.ts';
import { Reference } from '../input/fields.ts';
import { newestFirst } from '../input/newest-first.ts';
import { type Page, PageQuery, takePage } from '../input/paging.ts';
import { requirePlace } from '../members/operations.ts';
import { SECOND } from '../time.ts';
import { type Activity, ActivityResult, ActivityType } from './schema.ts';
import { type ActivityRow, activities, activityView } from './store.ts';

const ROWS_PER_READ = 200;
/** What it takes to read a type, besides the place's jobs. */
const NEEDS: Partial<Record<ActivityType, Permission>> = {
  sign_in: 'audit:read',
  access: 'audit:read',
  refusal: 'audit:read',
  secret: 'secrets:read',
  budget_warning: 'budgets:read',
  budget_reached: 'budgets:read',
};
const FILTERS = ['job_id', 'type', 'actor', 'result'] as const;

export const ActivityQuery = PageQuery.extend({
  org_id: Reference.optional(),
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
  const places = await placesOf(context, query);
  const options = { descending: true, pageSize: ROWS_PER_READ };
  const ofPlace = (project_id: string): AsyncGenerator<ActivityRow> =>
    context.table.rows(activities, { project_id }, { ...options, index: 'gsi1' });
  const rows = places
    ? newestFirst([...places.keys()].map(ofPlace))
    : context.table.rows(activities, {}, { ...options, index: 'gsi2' });
  const now = Date.parse(context.now()) / SECOND;
  return await takePage(rows, query, activityView, (row) => {
    // The table takes days to delete what has expired.
    if ((row[EXPIRY_FIELD] ?? now) < now) return false;
    const place = places?.get(row.project_id);
    const needed = NEEDS[row.type];
    if (place && needed && !may(actorOf(context), needed, place)) return false;
    const entry = activityView(row);
    return FILTERS.every((field) => (query[field] ?? entry[field]) === entry[field]);
  });
}

/** Those whose entries are asked for and may be read, by the id that they are kept under. */
async function placesOf(
  context: Context,
  query: z.infer<typeof ActivityQuery>,
): Promise<Map<string, Place> | null> {
  const actor = actorOf(context);
  const asked =
    query.project_id || query.org_id
      ? await requirePlace(context, query, { include_deleted: true })
      : null;
  if (asked?.project_id) return new Map([[asked.project_id, asked]]);
  if (!asked && actor.is_admin) return null;
  const orgs = (asked ? [asked] : orgIdsOf(actor).map(orgPlace)).filter((place) =>
    may(actor, 'audit:read', place),
  );
  const projects = projectsFor(context, 'jobs:read', { include_deleted: true }, asked?.org_id);
  const places = [...orgs, ...(await Array.fromAsync(projects, projectPlace))];
  return new Map(places.map((place) => [place.project_id ?? place.org_id, place]));
}
