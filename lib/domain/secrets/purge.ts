import type { Context } from '../context.ts';
import { secretAuditWrite } from './audit.ts';
import type { Scope } from './schema.ts';
import { secrets } from './store.ts';

/** Removes all of a scope's secrets. Each value goes before its row, so it can be run again. */
export async function purgeSecrets(context: Context, scope: Scope): Promise<void> {
  for (const row of await context.table.list(secrets, scope)) {
    await context.vault.delete(row.vault_name);
    await context.table.commit([secrets.discard(row), secretAuditWrite(context, row, 'delete')]);
  }
}
