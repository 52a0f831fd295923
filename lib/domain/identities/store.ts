import { z } from 'zod';
import { RowType, type Write } from '../../aws/row-type.ts';
import { covers, type Limit } from '../access/actor.ts';
import { isAtLeast } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { Timestamp } from '../time.ts';
import type { IdentityRow, UserRow } from '../users/schema.ts';
import { type Account, accountFor } from '../users/store.ts';
import { type Key, MOST_KEYS } from './schema.ts';

/** As many as a user may have orgs. With `MOST_KEYS`, it keeps the user's row within an item. */
const MOST_LIMITS = 100;

const Holder = z.object({
  fingerprint: z.string(),
  user_id: z.string(),
  /** When the key first signed in to this account, and when it last did. */
  proved_at: Timestamp.nullable(),
  used_at: Timestamp.nullable(),
});
export type Holder = z.infer<typeof Holder>;

/**
 * The accounts that have a key. There may be several: anyone can register a public key, and a
 * refusal would both tell of the other account and let a stranger keep the key's owner out.
 */
export const holders = new RowType({
  name: 'keyholder',
  schema: Holder,
  key: { partition: ['fingerprint'], sort: ['user_id'] },
});

/** The account that the key has signed in to first, among those that still have it. */
export function firstProved(rows: Holder[]): Holder | undefined {
  const time = ({ proved_at }: Holder): string => proved_at ?? '';
  return rows.filter(time).toSorted((one, other) => time(one).localeCompare(time(other)))[0];
}

/** For someone who is known by a key alone. No mailbox can be under `.invalid`. */
export function accountWithoutAddress(context: Context): Promise<Account> {
  return accountFor(context, `key-${context.randomHex(16)}@keys.invalid`);
}

export function identityOf(user: UserRow, key: Key): IdentityRow | undefined {
  return user.identities.find(
    ({ provider, fingerprint }) => provider === key.provider && fingerprint === key.fingerprint,
  );
}

export function isWithin(limit: Limit, outer: Limit): boolean {
  return covers(outer, limit) && isAtLeast(outer.role, limit.role);
}

export interface Keyed {
  user: UserRow;
  identity: IdentityRow;
  /** All but the user's own, which the caller makes once it has no more to change. */
  writes: Write[];
}

/** Adds the key to the user. One that is there keeps what it has, and gains these limits. */
export function withKey(
  context: Context,
  user: UserRow,
  key: Key,
  { limits, label }: { limits: Limit[] | null; label?: string | null },
): Keyed {
  const now = context.now();
  const old = identityOf(user, key);
  const identity: IdentityRow = {
    ...key,
    id: old?.id ?? `ident_${context.randomHex(20)}`,
    label: label ?? old?.label ?? null,
    limits: old ? joined(old.limits, limits) : limits,
    created_at: old?.created_at ?? now,
    updated_at: now,
  };
  const others = user.identities.filter((one) => one !== old);
  requireRoom(others, identity);
  const holder = { fingerprint: key.fingerprint, user_id: user.id, proved_at: null, used_at: null };
  return {
    user: { ...user, identities: [...others, identity], updated_at: now },
    identity,
    writes: old ? [] : [holders.put(holder)],
  };
}

function joined(held: Limit[] | null, given: Limit[] | null): Limit[] | null {
  if (held === null || given === null) return null;
  const added = given.filter((limit) => !held.some((other) => isWithin(limit, other)));
  return [...held.filter((limit) => !added.some((other) => isWithin(limit, other))), ...added];
}

/** Limited keys are counted apart, so that no org can use up the room for a user's own. */
function requireRoom(others: IdentityRow[], { limits }: IdentityRow): void {
  const alike = others.filter(
    (one) => one.provider !== 'oidc' && (one.limits === null) === (limits === null),
  );
  if (alike.length >= MOST_KEYS) {
    throw new Conflict(
      `A user may have ${MOST_KEYS} keys. \`cirrata auth keys remove\` makes room.`,
    );
  }
  if ((limits?.length ?? 0) > MOST_LIMITS) {
    throw new Conflict(`A key may be limited to ${MOST_LIMITS} orgs at most. Use another key.`);
  }
}
