import { projectIdsFor } from '../access/visible.ts';
import type { Context } from '../context.ts';
import { newestFirst } from '../input/newest-first.ts';
import { takePage } from '../input/paging.ts';
import { requireOrg } from '../orgs/store.ts';
import { requireProject } from '../projects/store.ts';
import { loadText } from '../texts/store.ts';
import { elapsed, MINUTE } from '../time.ts';
import type { JobQuery } from './requests.ts';
import type { JobRow } from './schema.ts';
import { jobs, requireJob } from './store.ts';
import { cursorAfter, type Job, type JobList, jobView } from './view.ts';

/** A filter may pass over many rows to fill even a short page. */
const FEWEST_ROWS_PER_READ = 100;

export async function getJob(context: Context, id: string): Promise<Job> {
  const job = await requireJob(context, id);
  return jobView(job, await loadText(context, job.description));
}

/** Newest first. */
export async function listJobs(context: Context, query: JobQuery): Promise<JobList> {
  const ids = await projectIdsOf(context, query);
  const pageSize = Math.max(query.offset + query.limit + 1, FEWEST_ROWS_PER_READ);
  const options = { descending: true, after: query.cursor, pageSize };
  const ofProject = (project_id: string): AsyncGenerator<JobRow> =>
    context.table.rows(jobs, { project_id }, { ...options, index: 'gsi1' });
  const rows = ids
    ? newestFirst(ids.map(ofProject))
    : context.table.rows(jobs, {}, { ...options, index: 'gsi2' });

  const now = context.now();
  const { data, pagination } = await takePage(
    rows,
    query,
    (row) => jobView(row),
    (row) => matches(row, query, now),
  );
  const { has_more } = pagination;
  const last = data.at(-1);
  const isCounted = !has_more && !query.cursor && (last !== undefined || query.offset === 0);
  return {
    jobs: data,
    total: isCounted ? query.offset + data.length : undefined,
    has_more,
    next_cursor: has_more && last ? cursorAfter(last) : null,
  };
}

async function projectIdsOf(context: Context, query: JobQuery): Promise<string[] | null> {
  const org = query.org_id ? await requireOrg(context, query.org_id) : null;
  if (!query.project_id) return await projectIdsFor(context, 'jobs:read', org?.id);
  const { id, org_id } = await requireProject(context, query.project_id);
  return (org?.id ?? org_id) === org_id ? [id] : [];
}

function matches(row: JobRow, query: JobQuery, now: string): boolean {
  const job = jobView(row);
  const is = <Value>(wanted: Value | undefined, actual: Value | null): boolean =>
    wanted === undefined || wanted === actual;
  const isStuck =
    job.phase === 'active' && elapsed(job.updated_at, now) >= query.stuck_minutes * MINUTE;
  return (
    is(query.phase, job.phase) &&
    is(query.priority, job.priority) &&
    is(query.assignee, job.assignee) &&
    is(query.type, job.execution_type) &&
    is(query.failure_disposition, job.failure_disposition) &&
    is(query.parent, job.parent_id ?? 'null') &&
    (query.label === undefined || job.labels.includes(query.label)) &&
    (query.since === undefined || job.created_at > query.since) &&
    (!query.stuck || isStuck)
  );
}
