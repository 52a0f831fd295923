import { z } from 'zod';
import { RowType, type Write } from '../../aws/row-type.ts';
import { covers, Limit } from '../access/actor.ts';
import { isAtLeast } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { Timestamp } from '../time.ts';
import type { IdentityRow, UserRow, Vouch } from '../users/schema.ts';
import { type Key, MOST_KEYS } from './schema.ts';

/** With the longest labels, it keeps the user's row within an item. */
const MOST_VOUCHES = 200;

const Holder = z.object({
  fingerprint: z.string(),
  user_id: z.string(),
  /** When the key's holder first chose this account: by its name, or by an invite. */
  proved_at: Timestamp.nullable(),
  /** When the key last signed in to it. */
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
  const given = limits?.map((limit) => ({ ...limit, label: label ?? null, created_at: now })) ?? [];
  const plain: IdentityRow = {
    ...key,
    id: old?.id ?? `ident_${context.randomHex(20)}`,
    label: (old && limits ? old.label : (label ?? old?.label)) ?? null,
    limits: old?.limits === null ? null : limits,
    vouches: [],
    created_at: old?.created_at ?? now,
    updated_at: now,
  };
  const identity = withVouches(plain, joined(old?.vouches ?? [], given));
  const others = user.identities.filter((one) => one !== old);
  requireRoom(others, identity, limits);
  const holder = { fingerprint: key.fingerprint, user_id: user.id, proved_at: null, used_at: null };
  return {
    user: { ...user, identities: [...others, identity], updated_at: now },
    identity,
    writes: old ? [] : [holders.put(holder)],
  };
}

function joined(held: Vouch[], given: Vouch[]): Vouch[] {
  const added = given.filter((limit) => !held.some((other) => isWithin(limit, other)));
  return [...held.filter((limit) => !added.some((other) => isWithin(limit, other))), ...added];
}

function withVouches(identity: IdentityRow, vouches: Vouch[]): IdentityRow {
  return {
    ...identity,
    vouches,
    limits: identity.limits && vouches.map((one) => Limit.parse(one)),
  };
}

/** Takes vouches back. A key that then counts nowhere goes, and its tokens end with it. */
export function withoutVouches(
  context: Context,
  user: UserRow,
  isTaken: (vouch: Vouch, identity: IdentityRow) => boolean,
): Omit<Keyed, 'identity'> {
  const all = user.identities.map((identity) => {
    const kept = identity.vouches.filter((vouch) => !isTaken(vouch, identity));
    return withVouches(identity, kept);
  });
  const gone = all.filter(({ limits }) => limits?.length === 0);
  const identities = all.filter((identity) => !gone.includes(identity));
  return {
    user: { ...user, identities, updated_at: context.now() },
    writes: gone.map(({ fingerprint }) => holders.discard({ fingerprint, user_id: user.id })),
  };
}

/** Each org's keys are counted apart, so that none can use up the room of another, or the user's. */
function requireRoom(others: IdentityRow[], identity: IdentityRow, given: Limit[] | null): void {
  const keys = others.filter(({ provider }) => provider !== 'oidc');
  const ofOrg = (id: string): IdentityRow[] =>
    keys.filter(({ vouches }) => vouches.some(({ org_id }) => org_id === id));
  const rivals = given?.map(({ org_id }) => ofOrg(org_id)) ?? [
    keys.filter(({ limits }) => !limits),
  ];
  if (rivals.some(({ length }) => length >= MOST_KEYS)) {
    throw new Conflict(
      `A user may have ${MOST_KEYS} keys. \`cirrata auth keys remove\` makes room.`,
    );
  }
  if (given && [...others, identity].flatMap(({ vouches }) => vouches).length > MOST_VOUCHES) {
    throw new Conflict(
      `Orgs may vouch for a user's keys ${MOST_VOUCHES} times in all. Leaving one makes room.`,
    );
  }
}
