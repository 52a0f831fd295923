/** Which invites still hold, and what accepting them writes. */
import type { Write } from '../../aws/row-type.ts';
import {
  type Actor,
  ADMIN_USER_ID,
  ADMINISTRATOR,
  type Limit,
  limitsVouchedBy,
  may,
  orgPlace,
  roleAt,
} from '../access/actor.ts';
import { userActor } from '../access/grants.ts';
import { isAtLeast, Role } from '../access/permissions.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { grantAuditWrite } from '../members/operations.ts';
import { membershipOf, seatWrites } from '../members/store.ts';
import { orgs } from '../orgs/store.ts';
import type { UserRow } from '../users/schema.ts';
import { users } from '../users/store.ts';
import type { InviteRow } from './schema.ts';
import { invites, invitesBy, type StoredInvite } from './store.ts';

/** Each takes up to five of a transaction's 100 writes. The rest wait for the next sign-in. */
const MOST_ACCEPTED = 10;

export interface OpenInvite {
  invite: StoredInvite;
  /** With the rights that they have now. */
  inviter: Actor;
}

export async function openInvites(context: Context, proof: string): Promise<OpenInvite[]> {
  const open: OpenInvite[] = [];
  for (const invite of await invitesBy(context, proof)) {
    if (invite.used_at !== null || invite.expires_at <= context.now()) continue;
    const inviter = await inviterOf(context, invite);
    const org = await context.table.get(orgs, { id: invite.org_id });
    if (inviter && org?.deleted === false) open.push({ invite, inviter });
  }
  return open;
}

/** Null if they could not give this invite today. */
export async function inviterOf(context: Context, invite: InviteRow): Promise<Actor | null> {
  if (invite.invited_by === ADMIN_USER_ID) return ADMINISTRATOR;
  const user = await context.table.get(users, { id: invite.invited_by });
  if (!user) return null;
  const inviter = await userActor(context, user, invite.inviter_limits);
  const place = orgPlace(invite.org_id);
  const mayGive =
    may(inviter, 'orgs:invite', place) && isAtLeast(roleAt(inviter, place), invite.role);
  return mayGive ? inviter : null;
}

/** The lesser of what the inviter's word was worth then, and is worth now. */
export function vouchedLimits({ invite, inviter }: OpenInvite): Limit[] | null {
  const [then] = invite.key_limits ?? [];
  const [now] = limitsVouchedBy(inviter, orgPlace(invite.org_id)) ?? [];
  const lesser = !then || (now && isAtLeast(then.role, now.role)) ? now : then;
  return lesser ? [lesser] : null;
}

/** The writes leave the user's own row alone. */
export async function acceptInvites(
  context: Context,
  user: UserRow,
  open: OpenInvite[],
): Promise<{ accepted: OpenInvite[]; writes: Write[] }> {
  const distinct = [...new Map(open.map((one) => [one.invite.id, one])).values()];
  const byOrg = Map.groupBy(distinct.slice(0, MOST_ACCEPTED), ({ invite }) => invite.org_id);
  const accepted: OpenInvite[] = [];
  const writes: Write[] = [];
  for (const ofOrg of byOrg.values()) {
    const joining = await joinWrites(context, user, ofOrg);
    if (!joining) continue;
    accepted.push(...ofOrg);
    writes.push(...joining, ...ofOrg.flatMap(({ invite }) => usedWrites(context, user, invite)));
  }
  return { accepted, writes };
}

/** Gives the highest of the roles, and lowers none. Null if the org or the user has no room. */
async function joinWrites(
  context: Context,
  user: UserRow,
  ofOrg: OpenInvite[],
): Promise<Write[] | null> {
  const rank = ({ invite }: OpenInvite): number => Role.options.indexOf(invite.role);
  const { invite, inviter } = ofOrg.reduce((best, one) => (rank(one) < rank(best) ? one : best));
  const place = orgPlace(invite.org_id);
  const before = await membershipOf(context, invite.org_id, user.id);
  if (isAtLeast(before?.org?.role ?? null, invite.role)) return [];
  try {
    const { writes } = await seatWrites(context, before, user, place, invite.role);
    return [...writes, grantAuditWrite({ ...context, actor: inviter }, user, place, invite.role)];
  } catch (error) {
    if (!(error instanceof Conflict)) throw error;
    // A full org's invite must not keep someone out of their other orgs.
    context.log.warn('An invite stays open', { invite_id: invite.id, reason: error.message });
    return null;
  }
}

function usedWrites(context: Context, user: UserRow, invite: StoredInvite): Write[] {
  const { id, org_id, role } = invite;
  const text = `${user.email} accepted an invite as ${role}.`;
  const entry = { org_id, actor: user.id, action: 'invite.accept', target: id, text };
  return [
    invites.replace({ ...invite, used_at: context.now(), used_by: user.id }),
    auditWrite(context, { ...entry, type: 'access' }),
  ];
}
