import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { removeAllMembers } from '../members/removal.ts';
import { freeName } from '../names/store.ts';
import { deleteProject } from '../projects/delete.ts';
import { projects } from '../projects/store.ts';
import { purgeSecrets } from '../secrets/purge.ts';
import { deletePrincipal } from '../service-principals/operations.ts';
import { principals } from '../service-principals/store.ts';
import { Org, type OrgRow } from './schema.ts';
import { nameOfOrg, ORG_SLUGS, orgs, requireOrg } from './store.ts';

/**
 * The first write decides it. If the rest is cut short, asking again finishes it, and so does the
 * brain's next look at each project.
 */
export async function deleteOrg(context: Context, reference: string): Promise<Org> {
  const org = await retryOnConflict(() => markDeleted(context, reference));
  const org_id = org.id;
  for (const { id } of await context.table.list(projects, { org_id }, { index: 'gsi1' })) {
    await deleteProject(context, id);
  }
  await purgeSecrets(context, { scope_type: 'org', scope_id: org_id });
  for (const { id } of await context.table.list(principals, { org_id })) {
    await deletePrincipal(context, { org_id, sp_id: id });
  }
  await removeAllMembers(context, org_id);
  return Org.parse(org);
}

async function markDeleted(context: Context, reference: string): Promise<OrgRow> {
  const org = await requireOrg(context, reference, { include_deleted: true });
  if (org.deleted) return org;
  const deleted = { ...org, deleted: true, updated_at: context.now() };
  await context.table.commit([
    orgs.replace(deleted),
    freeName(nameOfOrg(org)),
    freeName({ ...ORG_SLUGS, name: org.slug }),
  ]);
  return deleted;
}
