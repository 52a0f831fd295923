/** What a sign-in with a key writes. */
import type { Write } from '../../aws/row-type.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { placesToTell } from '../identities/audit.ts';
import { holders, identityOf, withKey } from '../identities/store.ts';
import { acceptInvites, vouchedLimits } from '../invites/accept.ts';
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
  const { account, invites } = arrival;
  const now = context.now();
  const { accepted, writes } = await acceptInvites(context, account.user, invites);
  let { user } = account;
  for (const open of accepted) {
    user = withKey(context, user, key, { limits: vouchedLimits(open) }).user;
  }
  const identity = identityOf(user, key);
  if (!identity) throw notLetIn(claim);

  const holder = { fingerprint: key.fingerprint, user_id: user.id };
  const proved_at = (await context.table.get(holders, holder))?.proved_at ?? now;
  const joined = accepted.map(({ invite }) => invite.org_id);
  const all = [
    ...account.writes(signedIn(user, identity, now)),
    holders.put({ ...holder, proved_at, used_at: now }),
    ...writes,
    ...(await signInAuditWrites(context, user, identity, joined)),
  ];
  return { user, identity, writes: all };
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
