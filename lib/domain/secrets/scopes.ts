import { ADMIN_USER_ID, grantsAt, projectPlace, requireAccount } from '../access/actor.ts';
import { memberGrants } from '../access/grants.ts';
import { actorOf, type Context } from '../context.ts';
import { membershipOf } from '../members/store.ts';
import { requireOrg } from '../orgs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import { users } from '../users/store.ts';
import { type Lender, type Scope, SYSTEM_SCOPE } from './schema.ts';
import { type SecretRow, secrets } from './store.ts';

/** A scope as a route's path names it. With none of these, it is the system's. */
export interface ScopePath {
  project_id?: string;
  user_id?: string;
  org_id?: string;
}

export async function requireScope(context: Context, path: ScopePath): Promise<Scope> {
  if (path.project_id) {
    return { scope_type: 'project', scope_id: (await requireProject(context, path.project_id)).id };
  }
  if (path.org_id) {
    return { scope_type: 'org', scope_id: (await requireOrg(context, path.org_id)).id };
  }
  if (path.user_id) {
    return { scope_type: 'user', scope_id: requireAccount(actorOf(context), path.user_id) };
  }
  return SYSTEM_SCOPE;
}

/** The secrets that work in a project draws on, the narrowest scope's first. It holds no value. */
export type Keyring = SecretRow[];

export async function readKeyring(
  context: Context,
  project: ProjectRow,
  lender: Lender | null,
): Promise<Keyring> {
  const list = (scope: Scope): Promise<Keyring> => context.table.list(secrets, scope);
  const lists = await Promise.all([
    list({ scope_type: 'project', scope_id: project.id }),
    lender === null ? [] : personalSecrets(context, project, lender),
    list({ scope_type: 'org', scope_id: project.org_id }),
    list(SYSTEM_SCOPE),
  ]);
  return lists.flat();
}

/** The jobs of someone who has left stay with the org, and their secrets leave with them. */
async function personalSecrets(
  context: Context,
  project: ProjectRow,
  { id, since }: Lender,
): Promise<Keyring> {
  const rows = await context.table.list(secrets, { scope_type: 'user', scope_id: id });
  if (rows.length === 0 || id === ADMIN_USER_ID) return rows;
  const membership = await membershipOf(context, project.org_id, id);
  // An org can add anyone, so adding them again must not bring the secrets back.
  const grants =
    membership && membership.joined_at <= since ? await memberGrants(context, membership) : [];
  if (grantsAt({ grants }, projectPlace(project)).length > 0) return rows;
  return (await context.table.get(users, { id }))?.is_admin ? rows : [];
}

export function winnerOf(keyring: Keyring, key: string): SecretRow | null {
  return keyring.find((row) => row.key === key) ?? null;
}
