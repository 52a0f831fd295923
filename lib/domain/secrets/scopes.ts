import { requireAccount } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { requireOrg } from '../orgs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import { type Scope, SYSTEM_SCOPE } from './schema.ts';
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
  userId: string | null,
): Promise<Keyring> {
  const user: Scope[] = userId === null ? [] : [{ scope_type: 'user', scope_id: userId }];
  const scopes: Scope[] = [
    { scope_type: 'project', scope_id: project.id },
    ...user,
    { scope_type: 'org', scope_id: project.org_id },
    SYSTEM_SCOPE,
  ];
  return (await Promise.all(scopes.map((scope) => context.table.list(secrets, scope)))).flat();
}

export function winnerOf(keyring: Keyring, key: string): SecretRow | null {
  return keyring.find((row) => row.key === key) ?? null;
}
