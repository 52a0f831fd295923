import { orgPlace, projectPlace } from '../access/actor.ts';
import type { Context } from '../context.ts';
import { projects } from '../projects/store.ts';
import { removeSubscriptionsIn } from '../webhooks/removal.ts';
import { secretAuditWrite } from './audit.ts';
import type { Scope } from './schema.ts';
import { secrets } from './store.ts';

/**
 * Removes all of a scope's secrets, and its webhooks, each of which has one. Each value goes before
 * its row, so it can be run again.
 */
export async function purgeSecrets(context: Context, scope: Scope): Promise<void> {
  for (const row of await context.table.list(secrets, scope)) {
    await context.vault.delete(row.vault_name);
    await context.table.commit([secrets.discard(row), secretAuditWrite(context, row, 'delete')]);
  }
  const { scope_type, scope_id: id } = scope;
  if (scope_type === 'org') await removeSubscriptionsIn(context, orgPlace(id));
  const project = scope_type === 'project' && (await context.table.get(projects, { id }));
  if (project) await removeSubscriptionsIn(context, projectPlace(project));
}
