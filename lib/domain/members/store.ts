import { RowType, type Stored, type Write } from '../../aws/row-type.ts';
import type { Place } from '../access/actor.ts';
import type { Role } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import type { UserRow } from '../users/schema.ts';
import { Membership, seatAt } from './schema.ts';

/** Each membership is stored under both keys, since neither may be read from an index that lags. */
export const membershipsByOrg = new RowType({
  name: 'member',
  schema: Membership,
  key: { partition: ['org_id'], sort: ['user_id'] },
});
export const membershipsByUser = new RowType({
  name: 'membership',
  schema: Membership,
  key: { partition: ['user_id'], sort: ['org_id'] },
});

/** The policy of each is read with every request. */
const MOST_ORGS = 100;
/** An org's members are listed in one answer. */
const MOST_MEMBERS = 2000;

export const newEpoch = (context: Context): string => context.randomHex(12);

export function membershipOf(
  context: Context,
  org_id: string,
  user_id: string,
): Promise<Stored<Membership> | null> {
  return context.table.get(membershipsByOrg, { org_id, user_id });
}

/**
 * The one way to give a role, or with null to take it. Leaving an org is leaving its projects too.
 * It checks no right of the caller's.
 */
export async function seatWrites(
  context: Context,
  before: Stored<Membership> | null,
  user: Pick<UserRow, 'id' | 'email'>,
  place: Place,
  role: Role | null,
): Promise<{ after: Membership | null; writes: Write[] }> {
  const { org_id, project_id } = place;
  const key = { org_id, user_id: user.id };
  if (!before) await requireRoom(context, key);
  const old = seatAt(before, project_id);
  const now = context.now();
  const seat = role && { role, created_at: old?.created_at ?? now, updated_at: now };
  const kept = Object.entries(before?.projects ?? {}).filter(([id]) =>
    project_id === null ? seat !== null : id !== project_id,
  );
  const after: Membership = {
    ...key,
    email: user.email,
    joined_at: before?.joined_at ?? now,
    epoch: before?.epoch ?? newEpoch(context),
    org: project_id === null ? seat : (before?.org ?? null),
    projects: Object.fromEntries(project_id && seat ? [...kept, [project_id, seat]] : kept),
  };
  const isSteppingDown = old?.role === 'owner' && role !== 'owner';
  const checks = isSteppingDown ? [await otherOwnerStays(context, place, user.id)] : [];

  if (after.org === null && Object.keys(after.projects).length === 0) {
    const removal = before ? [membershipsByOrg.remove(before), membershipsByUser.discard(key)] : [];
    return { after: null, writes: [...removal, ...checks] };
  }
  const write = before
    ? membershipsByOrg.replace({ ...after, rev: before.rev })
    : membershipsByOrg.create(after);
  return { after, writes: [write, membershipsByUser.put(after), ...checks] };
}

/** Of two owners who remove each other at once, this fails the second. */
async function otherOwnerStays(context: Context, place: Place, userId: string): Promise<Write> {
  for await (const other of context.table.rows(membershipsByOrg, { org_id: place.org_id })) {
    const isOwner = seatAt(other, place.project_id)?.role === 'owner';
    if (isOwner && other.user_id !== userId) return membershipsByOrg.unchanged(other);
  }
  throw new Conflict('user_id: this is the last owner. Make someone else an owner first.');
}

async function requireRoom(
  { table }: Context,
  { org_id, user_id }: { org_id: string; user_id: string },
): Promise<void> {
  if ((await table.list(membershipsByUser, { user_id })).length >= MOST_ORGS) {
    throw new Conflict(`user_id: a user may be in ${MOST_ORGS} orgs at most.`);
  }
  if ((await table.list(membershipsByOrg, { org_id })).length >= MOST_MEMBERS) {
    throw new Conflict(`org_id: an org may have ${MOST_MEMBERS} members at most.`);
  }
}
