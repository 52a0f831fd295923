import { z } from 'zod';
import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { projectFilter } from '../access/visible.ts';
import type { Context } from '../context.ts';
import { Conflict, NotFound } from '../errors.ts';
import { Reference } from '../input/fields.ts';
import { type Page, PageQuery, takePage } from '../input/paging.ts';
import { Reason } from '../jobs/review.ts';
import { requireProject } from '../projects/store.ts';
import { Incident, IncidentStatus, resolved } from './schema.ts';
import { incidents } from './store.ts';

const ROWS_PER_READ = 200;

export const IncidentQuery = PageQuery.extend({
  project_id: Reference.optional(),
  job_id: Reference.optional(),
  status: IncidentStatus.optional(),
});

export const Resolution = z.strictObject({
  comment: Reason.describe('What you found, and did.'),
  prevention: Reason.optional().describe('What keeps it from happening again.'),
});

/** Newest first. */
export async function listIncidents(
  context: Context,
  query: z.infer<typeof IncidentQuery>,
): Promise<Page<Incident>> {
  const project = query.project_id ? await requireProject(context, query.project_id) : null;
  const options = { index: 'gsi2', descending: true, pageSize: ROWS_PER_READ } as const;
  const isListed = await projectFilter(context, project, 'jobs:read');
  const isAsked = ({ project_id, job_id, status }: Incident): boolean =>
    isListed(project_id) &&
    (query.job_id ?? job_id) === job_id &&
    (query.status ?? status) === status;
  const rows = context.table.rows(incidents, {}, options);
  return await takePage(rows, query, (row) => Incident.parse(row), isAsked);
}

export async function getIncident(context: Context, id: string): Promise<Incident> {
  return Incident.parse(await requireIncident(context, id));
}

export function resolveIncident(
  context: Context,
  id: string,
  by: string,
  { comment, prevention }: z.infer<typeof Resolution>,
): Promise<Incident> {
  return retryOnConflict(async () => {
    const before = await requireIncident(context, id);
    if (before.status !== 'open') throw new Conflict(`The incident ${id} is resolved already.`);
    const after = {
      ...resolved(before, by, `${by}: ${comment}`, context.now()),
      prevention: prevention ? [prevention] : [],
    };
    await context.table.commit([incidents.replace(after)]);
    return Incident.parse(after);
  });
}

async function requireIncident(context: Context, id: string): Promise<Stored<Incident>> {
  const incident = await context.table.get(incidents, { id });
  if (incident) return incident;
  throw noSuchIncident(id);
}

export function noSuchIncident(id: string): NotFound {
  return new NotFound(`incident_id: there is no "${id}". \`cirrata incidents list\` shows them.`);
}
