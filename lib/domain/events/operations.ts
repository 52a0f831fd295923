import { projectPlace, requirePermission } from '../access/actor.ts';
import { projectsFor } from '../access/visible.ts';
import { actorOf, type Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { newestFirst } from '../input/newest-first.ts';
import { type Page, takePage } from '../input/paging.ts';
import { requireOrg } from '../orgs/store.ts';
import { requireProject } from '../projects/store.ts';
import { recordEvent } from './record.ts';
import type { EmitEvent, EventQuery, OrgEventList, OrgEventQuery } from './requests.ts';
import { Event } from './schema.ts';
import { type EventRow, events } from './store.ts';

const ROWS_PER_READ = 50;

export async function emitEvent(
  context: Context,
  reference: string,
  request: EmitEvent,
): Promise<Event> {
  const project = await requireProject(context, reference);
  const project_id = project.id;
  const actor = actorOf(context);
  // With these, its sender chooses what code runs, and where.
  const steers = request.ref_sha ?? request.ref_branch ?? request.env_name;
  if (steers || /^(github|manual)\./.test(request.type))
    requirePermission(actor, 'pipelines:write', projectPlace(project));
  const { event } = await recordEvent(context, {
    project_id,
    type: request.type,
    source: request.source,
    env_name: request.env_name ?? null,
    ref_sha: request.ref_sha ?? null,
    ref_branch: request.ref_branch ?? null,
    actor_type: request.actor_type ?? (actor.type === 'user' ? 'user' : 'app'),
    actor_id: request.actor_id ?? actor.id,
    emitted_by: actor.id,
    payload_json: request.payload_json ?? request.payload ?? null,
    dedupe_key: request.dedupe_key ?? null,
  });
  return event;
}

export async function getEvent(context: Context, reference: string, id: string): Promise<Event> {
  const { id: project_id } = await requireProject(context, reference);
  const row = await context.table.get(events, { project_id, id });
  if (row) return Event.parse(row);
  throw new NotFound(
    `eventId: this project has no event "${id}". \`cirrata event list\` shows them.`,
  );
}

/** Newest first. */
export async function listEvents(
  context: Context,
  reference: string,
  query: EventQuery,
): Promise<Page<Event>> {
  const project = await requireProject(context, reference);
  const rows = eventsOf(context, project.id, query.since);
  return await takePage(
    rows,
    query,
    (row) => Event.parse(row),
    (row) => isAsked(row, query),
  );
}

export async function listOrgEvents(
  context: Context,
  reference: string,
  query: OrgEventQuery,
): Promise<OrgEventList> {
  const org = await requireOrg(context, reference);
  const projects = await Array.fromAsync(projectsFor(context, 'events:read', {}, org.id));
  const [, created_at, id] = /^(.{24})_(.+)$/.exec(query.cursor ?? '') ?? [];
  const after = query.cursor === undefined ? undefined : { created_at, id };
  const rows = newestFirst(
    projects.map((project) => eventsOf(context, project.id, query.since, after)),
  );
  const view = ({
    id,
    project_id,
    type,
    source,
    status,
    created_at,
  }: EventRow): OrgEventList['items'][number] => {
    const project_slug = projects.find((project) => project.id === project_id)?.slug ?? '';
    return { id, project_id, project_slug, type, source, status, created_at };
  };
  const { limit } = query;
  const { data, pagination } = await takePage(rows, { limit, offset: 0 }, view, (row) =>
    isAsked(row, query),
  );
  const last = pagination.has_more ? data.at(-1) : undefined;
  const next_cursor = last ? `${last.created_at}_${last.id}` : null;
  return { items: data, pagination: { limit, has_more: pagination.has_more, next_cursor } };
}

async function* eventsOf(
  context: Context,
  project_id: string,
  since: string | undefined,
  after?: Partial<EventRow>,
): AsyncGenerator<EventRow> {
  const options = { index: 'gsi1', descending: true, pageSize: ROWS_PER_READ, after } as const;
  for await (const row of context.table.rows(events, { project_id }, options)) {
    if (since !== undefined && row.created_at < since) return;
    yield row;
  }
}

function isAsked(row: Event, { type = '*', source, status }: Partial<EventQuery>): boolean {
  const hasType = type.endsWith('*') ? row.type.startsWith(type.slice(0, -1)) : row.type === type;
  return hasType && (source ?? row.source) === row.source && (status ?? row.status) === row.status;
}
