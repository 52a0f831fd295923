/** Reads what a user or a service principal has been granted. */
import type { Context } from '../context.ts';
import { type Membership, membershipGrants } from '../members/schema.ts';
import { membershipsByUser } from '../members/store.ts';
import { bindingGrants } from '../policy/bindings.ts';
import { policyOf } from '../policy/store.ts';
import type { UserRow } from '../users/schema.ts';
import { type Actor, type Grant, type Limit, orgPlace, withinLimits } from './actor.ts';
import type { Permission } from './permissions.ts';

export async function userActor(
  context: Context,
  user: UserRow,
  limits: Limit[] | null,
): Promise<Actor> {
  const memberships = await context.table.list(membershipsByUser, { user_id: user.id });
  const grants = await Promise.all(memberships.map((one) => memberGrants(context, one)));
  return {
    type: 'user',
    id: user.id,
    email: user.email,
    is_admin: user.is_admin && limits === null,
    grants: withinLimits(grants.flat(), limits),
    limits,
    token: null,
  };
}

/** A binding counts only for a member, so that one removal takes everything away. */
export async function memberGrants(context: Context, membership: Membership): Promise<Grant[]> {
  const policy = await policyOf(context, membership.org_id);
  const bound = bindingGrants(policy, { type: 'user', id: membership.user_id });
  return [...membershipGrants(membership), ...bound];
}

export async function principalGrants(
  context: Context,
  { org_id, id }: { org_id: string; id: string },
  scopes: Permission[],
): Promise<Grant[]> {
  const bound = bindingGrants(await policyOf(context, org_id), { type: 'service_principal', id });
  return [{ ...orgPlace(org_id), permissions: scopes, role: null, scope: null }, ...bound];
}
