/** Whose account a key stands for, where no address is named. */
import { createHash } from 'node:crypto';
import type { Context } from '../context.ts';
import type { UserRow } from '../users/schema.ts';
import { type Account, accountFor, accountFrom, requireUser } from '../users/store.ts';
import type { Key } from './schema.ts';
import { firstProved, holders, identityOf } from './store.ts';

const ADDRESS_DIGITS = 24;

/** For someone who is known by a key alone. No mailbox can be under `.invalid`. */
function addressOf({ fingerprint }: Key): string {
  const digest = createHash('sha256').update(fingerprint).digest('hex');
  return `key-${digest.slice(0, ADDRESS_DIGITS)}@keys.invalid`;
}

export function isOfKey(key: Key, user: UserRow): boolean {
  return user.email === addressOf(key);
}

/** Any org can put a key on any account, so a limited one says nothing of whose that is. */
export function standsFor(key: Key, user: UserRow): boolean {
  return identityOf(user, key)?.limits === null || isOfKey(key, user);
}

/** Only an account that the key has signed in to counts: anyone can register a public key. */
export async function accountOfKey(context: Context, key: Key): Promise<Account> {
  const holder = firstProved(await context.table.list(holders, { fingerprint: key.fingerprint }));
  const user = holder && (await requireUser(context, holder.user_id));
  return user && standsFor(key, user)
    ? accountFrom(user)
    : await accountFor(context, addressOf(key));
}
