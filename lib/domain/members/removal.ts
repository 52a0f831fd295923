/** Ending a membership, and what the org has given with it. */
import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { type Place, requireRole } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { actorOf, type Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { isWithin, withoutVouches } from '../identities/store.ts';
import { forgetSubjectWrites } from '../policy/store.ts';
import { requireUser, users } from '../users/store.ts';
import { type PlacePath, requirePlace } from './operations.ts';
import { type Membership, seatAt } from './schema.ts';
import {
  membershipOf,
  membershipsByOrg,
  membershipsByUser,
  newEpoch,
  seatWrites,
} from './store.ts';

const REMOVED_AT_ONCE = 25;

type MemberPath = PlacePath & { user_id: string };

export async function removeMember(context: Context, path: MemberPath): Promise<void> {
  const place = await requirePlace(context, path);
  const { org_id, project_id } = place;
  const id = path.user_id;
  await retryOnConflict(async () => {
    const before = await requireManaged(context, place, id);
    const { email } = before;
    const { after, writes } = await seatWrites(context, before, { id, email }, place, null);
    const text = `${email} was removed from ${project_id ?? org_id}.`;
    await context.table.commit([
      ...writes,
      ...(after ? [] : await forgetSubjectWrites(context, org_id, { type: 'user', id })),
      ...(after ? [] : await forgetKeyWrites(context, before)),
      accessAuditWrite(context, place, { action: 'member.remove', target: id, text }),
    ]);
  });
}

/** An org can add anyone, so anyone can leave. */
export function leaveOrg(context: Context, org_id: string): Promise<void> {
  return removeMember(context, { org_id, user_id: actorOf(context).id });
}

export async function endMintedTokens(context: Context, path: MemberPath): Promise<void> {
  const place = await requirePlace(context, path);
  await retryOnConflict(async () => {
    const before = await requireManaged(context, place, path.user_id);
    const after = { ...before, epoch: newEpoch(context) };
    const text = `The tokens that were minted for ${before.email} have ended.`;
    await context.table.commit([
      membershipsByOrg.replace(after),
      membershipsByUser.put(after),
      accessAuditWrite(context, place, { action: 'token.revoke', target: path.user_id, text }),
    ]);
  });
}

/** For an org that is deleted. The caller goes last, so that they can finish what is cut short. */
export async function removeAllMembers(context: Context, org_id: string): Promise<void> {
  const remove = (membership: Membership): Promise<void> =>
    retryOnConflict(async () =>
      context.table.commit([
        membershipsByOrg.discard(membership),
        membershipsByUser.discard(membership),
        ...(await forgetKeyWrites(context, membership)),
      ]),
    );
  const all = await context.table.list(membershipsByOrg, { org_id });
  const own = all.find(({ user_id }) => user_id === actorOf(context).id);
  const others = all.filter((membership) => membership !== own);
  while (others.length > 0) await Promise.all(others.splice(0, REMOVED_AT_ONCE).map(remove));
  if (own) await remove(own);
}

async function requireManaged(
  context: Context,
  place: Place,
  id: string,
): Promise<Stored<Membership>> {
  const { org_id, project_id } = place;
  const actor = actorOf(context);
  const membership = await membershipOf(context, org_id, id);
  const seat = seatAt(membership, project_id);
  if (!membership || (project_id && !seat)) {
    throw new NotFound(`user_id: "${id}" is not a member of ${project_id ?? org_id}.`);
  }
  const role = seat?.role ?? 'member';
  const reaches = actor.limits?.some((limit) => isWithin({ ...place, role }, limit)) ?? true;
  if (actor.id !== id || !reaches) requireRole(actor, role, place);
  return membership;
}

/** Or a key that the org once vouched for would be waiting if they came back. */
async function forgetKeyWrites(
  context: Context,
  { org_id, user_id }: Membership,
): Promise<Write[]> {
  const before = await requireUser(context, user_id);
  const { user, writes } = withoutVouches(context, before, (vouch) => vouch.org_id === org_id);
  return [users.replace({ ...user, rev: before.rev }), ...writes];
}
