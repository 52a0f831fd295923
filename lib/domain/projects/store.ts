import { RowType, type Stored } from '../../aws/row-type.ts';
import { type Actor, projectPlace, sees } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { Conflict, Unseen } from '../errors.ts';
import { ownersOf, type UniqueName } from '../names/store.ts';
import type { Lookup } from '../orgs/store.ts';
import { ProjectRow } from './schema.ts';

export const PROJECT_ID_PREFIX = 'proj_';

export const projects = new RowType({
  name: 'project',
  schema: ProjectRow,
  key: { partition: ['id'], sort: [] },
  indexes: {
    gsi1: { partition: ['org_id'], sort: ['created_at', 'id'] },
    gsi2: { partition: [], sort: ['created_at', 'id'] },
  },
});

export function nameOfProject(project: { org_id: string; name: string }): UniqueName {
  return { kind: 'project-name', within: project.org_id, name: project.name };
}

export function slugsIn(orgId: string): Omit<UniqueName, 'name'> {
  return { kind: 'project-slug', within: orgId };
}

export function isShown(actor: Actor, project: ProjectRow, lookup: Lookup): boolean {
  return (
    sees(actor, projectPlace(project)) && (lookup.include_deleted === true || !project.deleted)
  );
}

/**
 * By id, or by slug where only one org uses it. For a caller, one that it can't see or that is
 * deleted does not exist.
 */
export async function requireProject(
  context: Context,
  reference: string,
  lookup: Lookup = {},
): Promise<Stored<ProjectRow>> {
  const { actor } = context;
  const ids = reference.startsWith(PROJECT_ID_PREFIX)
    ? [reference]
    : await ownersOf(context, 'project-slug', reference);
  const rows = await Promise.all(ids.map((id) => context.table.get(projects, { id })));
  const [project, ...others] = rows.filter((row) => row && (!actor || isShown(actor, row, lookup)));
  if (others.length > 0) {
    throw new Conflict(`project_id: several orgs have a project "${reference}". Give its id.`);
  }
  if (project) return project;
  throw new Unseen(
    `project_id: there is no project "${reference}". \`cirrata project list\` shows them.`,
  );
}
