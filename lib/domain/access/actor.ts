/** Who makes a request, and the pure rules of what they may do. */
import { z } from 'zod';
import { Forbidden } from '../errors.ts';
import type { ResourceScope } from '../policy/schema.ts';
import { isAtLeast, type Permission, permissionsOf, Role } from './permissions.ts';

/** The user that the administrator's key acts as. */
export const ADMIN_USER_ID = 'user_admin';

/** An org as a whole, or one of its projects. */
export const Place = z.object({ org_id: z.string(), project_id: z.string().nullable() });
export type Place = z.infer<typeof Place>;

export interface Grant extends Place {
  permissions: Permission[];
  /** Set for a membership. Null for a binding, a token's scopes and a job's rights. */
  role: Role | null;
  /** Narrows the permissions on files, documents and databases to these. */
  scope: ResourceScope | null;
}

/**
 * An org's word that a key or a token is some user's counts in that org alone, and for no more
 * than the role of whoever gave it. Or any org could take over any account.
 */
export const Limit = Place.extend({ role: Role });
export type Limit = z.infer<typeof Limit>;

export interface Actor {
  type: 'user' | 'service_principal' | 'job';
  id: string;
  email: string | null;
  /** Of the whole deployment. It needs no grant. */
  is_admin: boolean;
  /** As they are now: they are read for each request. */
  grants: Grant[];
  /** Null for a user who has signed in as themselves, with no org's help. */
  limits: Limit[] | null;
  /** Null for the administrator's key, and for a request that is signed by itself. */
  token: { id: string; expires_at: number; is_minted: boolean } | null;
}

export const ADMINISTRATOR: Actor = {
  type: 'user',
  id: ADMIN_USER_ID,
  email: null,
  is_admin: true,
  grants: [],
  limits: null,
  token: null,
};

export const orgPlace = (org_id: string): Place => ({ org_id, project_id: null });

export function projectPlace({ id, org_id }: { id: string; org_id: string }): Place {
  return { org_id, project_id: id };
}

export function covers(outer: Place, inner: Place): boolean {
  return outer.org_id === inner.org_id && [null, inner.project_id].includes(outer.project_id);
}

export function grantsAt({ grants }: Pick<Actor, 'grants'>, place: Place): Grant[] {
  return grants.filter((grant) => covers(grant, place));
}

/** What an actor does not see is answered as if it did not exist. */
export function sees(actor: Actor, place: Place): boolean {
  return (
    actor.is_admin || actor.grants.some((grant) => covers(grant, place) || covers(place, grant))
  );
}

/** Whether it has the permission at all. A route for files or tables also checks the scope. */
export function may(actor: Actor, permission: Permission, place: Place): boolean {
  const grants = grantsAt(actor, place);
  return actor.is_admin || grants.some((grant) => grant.permissions.includes(permission));
}

export function roleAt(actor: Actor, place: Place): Role | null {
  if (actor.is_admin) return 'owner';
  const grants = grantsAt(actor, place);
  return Role.options.find((role) => grants.some((grant) => grant.role === role)) ?? null;
}

/** Whose personal secrets and account the actor may use, if anyone's. */
export function accountOf(actor: Actor): string | null {
  return actor.type === 'user' && actor.limits === null ? actor.id : null;
}

export function withinLimits(grants: Grant[], limits: Limit[] | null): Grant[] {
  if (limits === null) return grants;
  return limits.flatMap((limit) =>
    grants.flatMap((grant): Grant[] => {
      if (!covers(limit, grant) && !covers(grant, limit)) return [];
      const most = permissionsOf(limit.role);
      return [
        {
          ...grant,
          project_id: grant.project_id ?? limit.project_id,
          permissions: grant.permissions.filter((permission) => most.includes(permission)),
          role: isAtLeast(grant.role, limit.role) ? limit.role : grant.role,
        },
      ];
    }),
  );
}

/** The limits of a key or a token that this actor gives to someone, for this place. */
export function limitsVouchedBy(actor: Actor, place: Place): Limit[] | null {
  return actor.is_admin ? null : [{ ...place, role: roleAt(actor, place) ?? 'member' }];
}

/** Nobody grants, or takes away, a role above their own. */
export function requireRole(actor: Actor, role: Role, place: Place): void {
  if (isAtLeast(roleAt(actor, place), role)) return;
  throw new Forbidden(`role: only someone who is ${role} here, or more, may give or take it.`);
}

export function requirePermission(actor: Actor, permission: Permission, place: Place): void {
  if (may(actor, permission, place)) return;
  const where = place.project_id ? `the project ${place.project_id}` : `the org ${place.org_id}`;
  throw new Forbidden(`This needs the permission ${permission} in ${where}. Ask its admin.`);
}

/** Gives the user's id. The answer for another user is the same whether there is one or not. */
export function requireAccount(actor: Actor, reference = 'me'): string {
  const own = accountOf(actor);
  if (own !== null && ['me', own].includes(reference)) return own;
  if (actor.is_admin) return reference;
  throw new Forbidden(
    own === null && actor.type === 'user'
      ? 'This sign-in was given by an org, and counts only there. Sign in with a key that an ' +
          'administrator of the deployment has registered, or through the browser.'
      : 'This is for the user alone, and for administrators of the deployment.',
  );
}
