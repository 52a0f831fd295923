/** What a sign-in with a key writes. */
import type { Write } from '../../aws/row-type.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { placesToTell } from '../identities/audit.ts';
import { isOfKey } from '../identities/key-account.ts';
import type { Key } from '../identities/schema.ts';
import { holders, identityOf, withKey } from '../identities/store.ts';
import { acceptInvites, type OpenInvite, vouchedLimits } from '../invites/accept.ts';
import { membershipsByUser } from '../members/store.ts';
import { type IdentityRow, signedIn, type UserRow } from '../users/schema.ts';
import { type Arrival, type Claim, notLetIn } from './arrival.ts';

export interface Entry {
  user: UserRow;
  identity: IdentityRow;
  writes: Write[];
}

export async function draftEntry(context: Context, claim: Claim, arrival: Arrival): Promise<Entry> {
  const { key } = claim;
  const { account } = arrival;
  const now = context.now();
  const { accepted, writes } = await acceptInvites(
    context,
    account.user,
    withRoom(context, key, arrival),
  );
  let { user } = account;
  for (const open of accepted) {
    user = withKey(context, user, key, { limits: vouchedLimits(open) }).user;
  }
  const identity = identityOf(user, key);
  if (!identity) throw notLetIn(claim);

  const holder = { fingerprint: key.fingerprint, user_id: user.id };
  // Anyone can register a public key, so a sign-in that names no account confirms none.
  const isMeant =
    Boolean(claim.email ?? claim.user_id) || accepted.length > 0 || isOfKey(key, user);
  const proved_at = (await context.table.get(holders, holder))?.proved_at ?? (isMeant ? now : null);
  const joined = accepted.map(({ invite }) => invite.org_id);
  const all = [
    ...account.writes(signedIn(user, identity, now)),
    holders.put({ ...holder, proved_at, used_at: now }),
    ...writes,
    ...(await signInAuditWrites(context, user, identity, joined)),
  ];
  return { user, identity, writes: all };
}

/** An invite that has no room for its key stays open, and must not keep the user out. */
function withRoom(context: Context, key: Key, { account, invites }: Arrival): OpenInvite[] {
  let { user } = account;
  const fitting: OpenInvite[] = [];
  for (const open of invites) {
    try {
      user = withKey(context, user, key, { limits: vouchedLimits(open) }).user;
      fitting.push(open);
    } catch (error) {
      if (!(error instanceof Conflict)) throw error;
      context.log.warn('An invite stays open', {
        invite_id: open.invite.id,
        reason: error.message,
      });
    }
  }
  return fitting;
}

/** For the log of each org that the sign-in opens. `joined` are those that it adds. */
export async function signInAuditWrites(
  context: Context,
  user: UserRow,
  { provider, fingerprint, label, limits }: IdentityRow,
  joined: string[] = [],
): Promise<Write[]> {
  const memberships = await context.table.list(membershipsByUser, { user_id: user.id });
  const opened = [...memberships.map(({ org_id }) => org_id), ...joined].filter(
    (id) => limits?.some(({ org_id }) => org_id === id) ?? true,
  );
  const text = `${user.email} signed in ${provider === 'oidc' ? `through ${label}` : `with ${fingerprint}`}.`;
  const entry = { actor: user.id, action: 'sign_in', target: user.id, text };
  return placesToTell(opened).map((place) =>
    auditWrite(context, { ...place, ...entry, type: 'sign_in' }),
  );
}
