/** What a caller can ask about its own token. */
import { type Actor, grantsAt, type Place, roleAt } from '../access/actor.ts';
import { PERMISSIONS, type Permission, permissionsOf, Role } from '../access/permissions.ts';
import { actorOf, type Context } from '../context.ts';
import { type PlacePath, requirePlace } from '../members/operations.ts';
import { membershipsIn } from '../users/operations.ts';
import type { AuthStatus, PermissionMatrix, VerifiedToken } from './session-schema.ts';

/** The permissions are those in the place that is named. With none, those held in any. */
export async function describeCaller(context: Context, asked: PlacePath): Promise<AuthStatus> {
  const actor = actorOf(context);
  const isAsked = asked.org_id !== undefined || asked.project_id !== undefined;
  const place = isAsked ? await requirePlace(context, asked) : null;
  return {
    auth_enabled: true,
    authenticated: true,
    ...factsOf(actor, place),
    ...(await membershipsIn(context, actor.grants)),
    ...(place?.project_id && { project_role: roleAt(actor, place) }),
    is_job_token: actor.type === 'job',
    is_service_principal: actor.type === 'service_principal',
    limits: actor.limits,
  };
}

export function describeToken(context: Context): VerifiedToken {
  return { valid: true, ...factsOf(actorOf(context), null) };
}

function factsOf(actor: Actor, place: Place | null): Omit<VerifiedToken, 'valid'> {
  const [first] = actor.grants;
  const hasOneOrg = actor.grants.every(({ org_id }) => org_id === first?.org_id);
  const home = place ?? (hasOneOrg ? first : undefined);
  const role = actor.is_admin ? 'system_admin' : home && roleAt(actor, home);
  return {
    type: actor.type,
    user_id: actor.id,
    ...(actor.email && { email: actor.email }),
    org_id: home?.org_id ?? null,
    ...(actor.type === 'job' && { job_id: actor.id, project_id: first?.project_id ?? undefined }),
    ...(role && { role }),
    is_admin: actor.is_admin,
    permissions: permissionsHeld(actor, place),
    expires_at: actor.token?.expires_at ?? null,
  };
}

function permissionsHeld(actor: Actor, place: Place | null): Permission[] {
  const grants = place ? grantsAt(actor, place) : actor.grants;
  return PERMISSIONS.filter(
    (one) => actor.is_admin || grants.some(({ permissions }) => permissions.includes(one)),
  );
}

export function permissionMatrix(): PermissionMatrix {
  const has = (role: Role, permission: Permission): boolean =>
    permissionsOf(role).includes(permission);
  return {
    matrix: PERMISSIONS.map((permission) => ({
      permission,
      member: has('member', permission),
      admin: has('admin', permission),
      owner: has('owner', permission),
    })),
    roles: Object.fromEntries(Role.options.map((role) => [role, permissionsOf(role)])),
  };
}
