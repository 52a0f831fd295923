/** What a list may show to its caller. */
import { actorOf, type Context } from '../context.ts';
import type { Lookup } from '../orgs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { isShown, projects } from '../projects/store.ts';
import { type Actor, may, projectPlace } from './actor.ts';
import type { Permission } from './permissions.ts';

export function orgIdsOf(actor: Actor): string[] {
  return [...new Set(actor.grants.map(({ org_id }) => org_id))];
}

/** Those in which the caller has the permission, oldest first. No other org's rows are read. */
export async function* projectsFor(
  context: Context,
  permission: Permission,
  lookup: Lookup = {},
  orgId: string | null = null,
): AsyncGenerator<ProjectRow> {
  const actor = actorOf(context);
  const rows =
    actor.is_admin && orgId === null
      ? context.table.rows(projects, {}, { index: 'gsi2' })
      : await projectsInOrgs(context, orgId === null ? orgIdsOf(actor) : [orgId]);
  for await (const row of rows) {
    if (isShown(actor, row, lookup) && may(actor, permission, projectPlace(row))) yield row;
  }
}

async function projectsInOrgs(context: Context, orgIds: string[]): Promise<ProjectRow[]> {
  const lists = orgIds.map((org_id) => context.table.list(projects, { org_id }, { index: 'gsi1' }));
  return (await Promise.all(lists))
    .flat()
    .toSorted((one, other) => one.created_at.localeCompare(other.created_at));
}

/** Null for all that there are, which only an administrator sees. Those deleted are theirs too. */
export async function projectIdsFor(
  context: Context,
  permission: Permission,
  orgId: string | null = null,
): Promise<string[] | null> {
  const { is_admin } = actorOf(context);
  if (is_admin && orgId === null) return null;
  const rows = projectsFor(context, permission, { include_deleted: is_admin }, orgId);
  return await Array.fromAsync(rows, ({ id }) => id);
}

/** Whether a row of this project belongs in a list that asks for that one, or for any. */
export async function projectFilter(
  context: Context,
  asked: ProjectRow | null,
  permission: Permission,
): Promise<(projectId: string | undefined) => boolean> {
  const ids = asked ? [asked.id] : await projectIdsFor(context, permission);
  return (projectId) => ids === null || ids.some((id) => id === projectId);
}
