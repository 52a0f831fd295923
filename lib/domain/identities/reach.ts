/** Whose keys a caller may see and change, and how far its word on them goes. */
import { ADMIN_USER_ID, Limit, limitsVouchedBy, may, orgPlace, roleAt } from '../access/actor.ts';
import { isAtLeast } from '../access/permissions.ts';
import { actorOf, type Context } from '../context.ts';
import { Forbidden, InvalidInput } from '../errors.ts';
import { membershipsByUser } from '../members/store.ts';
import type { IdentityRow } from '../users/schema.ts';
import {
  type Account,
  accountFor,
  accountFrom,
  requireUser,
  userByEmail,
  users,
} from '../users/store.ts';
import type { Whose } from './schema.ts';
import { isWithin } from './store.ts';

export interface Reach {
  account: Account;
  /** Null for the whole account. */
  limits: Limit[] | null;
}

/** With no user named, the caller's own account. */
export async function requireReach(context: Context, whose: Whose): Promise<Reach> {
  const actor = actorOf(context);
  const { email, user_id = 'me' } = whose;
  const id = user_id === 'me' ? actor.id : user_id;
  if (actor.is_admin) return { account: await anyAccount(context, id, email), limits: null };

  const user = email ? await userByEmail(context, email) : await context.table.get(users, { id });
  if (user?.id === actor.id) return { account: accountFrom(user), limits: actor.limits };
  const limits = user ? await vouchedFor(context, user.id) : [];
  if (user && limits.length > 0) return { account: accountFrom(user), limits };
  throw new Forbidden(
    "A user's keys are for that user, and for the admins of their orgs. " +
      'To bring in someone new, use `cirrata admin invite`.',
  );
}

async function anyAccount(context: Context, id: string, email?: string): Promise<Account> {
  if (email) return await accountFor(context, email);
  if (id !== ADMIN_USER_ID) return accountFrom(await requireUser(context, id));
  throw new InvalidInput("email: name a user, since the administrator's key has no account");
}

/** The orgs in which the caller manages this user. */
async function vouchedFor(context: Context, user_id: string): Promise<Limit[]> {
  const actor = actorOf(context);
  const memberships = await context.table.list(membershipsByUser, { user_id });
  return memberships.flatMap(({ org_id, org }) => {
    const place = orgPlace(org_id);
    const isAbove = isAtLeast(roleAt(actor, place), org?.role ?? 'member');
    if (!isAbove || !may(actor, 'orgs:members:write', place)) return [];
    return limitsVouchedBy(actor, place) ?? [];
  });
}

export function isReached(limit: Limit, { limits }: Reach): boolean {
  return limits === null || limits.some((outer) => isWithin(limit, outer));
}

/** The user's identities, without what other orgs have vouched for and what is the user's own. */
export function identitiesIn(reach: Reach): Omit<IdentityRow, 'vouches'>[] {
  return reach.account.user.identities.flatMap(({ vouches, ...identity }) => {
    if (reach.limits === null) return [identity];
    const reached = vouches.filter((vouch) => isReached(vouch, reach));
    const [first] = reached;
    if (!first) return [];
    const { label, created_at } = first;
    const limits = reached.map((vouch) => Limit.parse(vouch));
    return [{ ...identity, label, limits, created_at, updated_at: created_at }];
  });
}
