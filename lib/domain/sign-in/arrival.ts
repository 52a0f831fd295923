/** Finds the account that a proved key opens, and the invites that wait for it. */
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { accountOfKey, standsFor } from '../identities/key-account.ts';
import type { Key, Whose } from '../identities/schema.ts';
import { firstProved, holders, identityOf } from '../identities/store.ts';
import { type OpenInvite, openInvites } from '../invites/accept.ts';
import { PROOFS } from '../invites/store.ts';
import { type Account, accountFor, accountFrom, requireUser, users } from '../users/store.ts';

export interface Claim extends Whose {
  key: Key;
  invite_code?: string;
}

export interface Arrival {
  account: Account;
  invites: OpenInvite[];
}

export async function findArrival(context: Context, claim: Claim): Promise<Arrival> {
  const { key } = claim;
  const coded = await inviteByCode(context, claim);
  const waiting = async (email: string | null): Promise<OpenInvite[]> => [
    ...(coded?.invite.email === email ? [coded] : []),
    ...(await openInvites(context, PROOFS.key(key.fingerprint, email))),
  ];
  const forKey = await waiting(null);
  const arrivalAt = async (account: Account): Promise<Arrival> => {
    const ofKey = standsFor(key, account.user) ? forKey : [];
    return { account, invites: [...(await waiting(account.user.email)), ...ofKey] };
  };

  const email = coded?.invite.email ?? claim.email ?? (await emailOf(context, claim));
  if (email) {
    const arrival = await arrivalAt(await accountFor(context, email));
    const isInvited = arrival.invites.some(({ invite }) => invite.email !== null);
    const takesCode = !coded || arrival.invites.includes(coded);
    if (takesCode && (isInvited || identityOf(arrival.account.user, key))) return arrival;
  }
  const rows = await context.table.list(holders, { fingerprint: key.fingerprint });
  const usual = firstProved(rows);
  if (forKey.length > 0) {
    const own = await accountOfKey(context, key);
    // Any org can invite any key, and must not turn its sign-ins to another account unasked.
    const isAsked = coded !== null || email === own.user.email;
    if (isAsked || !usual || usual.user_id === own.user.id) return await arrivalAt(own);
  }
  if (claim.email ?? claim.user_id) throw notLetIn(claim);

  const holder = usual ?? (rows.length === 1 ? rows[0] : undefined);
  if (!holder) throw notLetIn(claim);
  return await arrivalAt(accountFrom(await requireUser(context, holder.user_id)));
}

/** It is the same whether or not there is such a user. */
export function notLetIn({ key, email, user_id }: Claim): Unauthenticated {
  const named = email ?? user_id;
  const problem = named
    ? `does not sign in as ${named}. Check`
    : 'does not sign in by itself. Give';
  return new Unauthenticated(
    `The key ${key.fingerprint} ${problem} the email address, or ask an admin for an invite.`,
  );
}

async function emailOf(context: Context, { user_id }: Claim): Promise<string | undefined> {
  return user_id ? (await context.table.get(users, { id: user_id }))?.email : undefined;
}

async function inviteByCode(context: Context, claim: Claim): Promise<OpenInvite | null> {
  if (claim.invite_code === undefined) return null;
  const [open] = await openInvites(context, PROOFS.code(claim.invite_code));
  if (!open) {
    throw new Unauthenticated(
      'invite_code: it is wrong, used or no longer open. If you used it, sign in without it.',
    );
  }
  const { email, fingerprints } = open.invite;
  if (fingerprints.length > 0 && !fingerprints.includes(claim.key.fingerprint)) {
    throw new Unauthenticated('invite_code: this invite is for another key.');
  }
  const named = claim.user_id ? await emailOf(context, claim) : (claim.email ?? email);
  if (email === null || named === email) return open;
  throw new Unauthenticated('invite_code: this invite is for another email address.');
}
