import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { orgPlace, type Place, projectPlace, requireRole } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import type { Role } from '../access/permissions.ts';
import { actorOf, type Context } from '../context.ts';
import { InvalidInput, NotFound } from '../errors.ts';
import { type Lookup, requireOrg } from '../orgs/store.ts';
import { requireProject } from '../projects/store.ts';
import type { UserRow } from '../users/schema.ts';
import { type Account, accountFor, accountFrom, noSuchUser, requireUser } from '../users/store.ts';
import { type Member, type Seat, type SetMember, seatAt } from './schema.ts';
import { membershipOf, membershipsByOrg, seatWrites } from './store.ts';

export interface PlacePath {
  org_id?: string;
  project_id?: string;
}

/** The project if one is named, and else the org. */
export async function requirePlace(
  context: Context,
  path: PlacePath,
  lookup: Lookup = {},
): Promise<Place> {
  const org = path.org_id === undefined ? null : await requireOrg(context, path.org_id, lookup);
  if (path.project_id === undefined) {
    if (org) return orgPlace(org.id);
    throw new InvalidInput('org_id: give this, or project_id');
  }
  const project = await requireProject(context, path.project_id, lookup);
  if (!org || org.id === project.org_id) return projectPlace(project);
  throw new NotFound(`project_id: this org has no project "${path.project_id}".`);
}

/** By email address. With `start`, those whose address or name starts so. */
export async function listMembers(
  context: Context,
  path: PlacePath,
  start = '',
): Promise<Member[]> {
  const place = await requirePlace(context, path);
  const rows = await context.table.list(membershipsByOrg, { org_id: place.org_id });
  const members = rows.flatMap((row) => {
    const seat = seatAt(row, place.project_id);
    return seat ? requireUser(context, row.user_id).then((one) => view(one, place, seat)) : [];
  });
  const matches = ({ email, display_name }: Member): boolean =>
    [email, display_name].some((text) => text?.toLowerCase().startsWith(start.toLowerCase()));
  return (await Promise.all(members))
    .filter(matches)
    .toSorted((one, other) => one.email.localeCompare(other.email));
}

export async function setMember(
  context: Context,
  path: PlacePath,
  request: SetMember,
): Promise<Member> {
  const place = await requirePlace(context, path);
  return await retryOnConflict(async () => {
    const account = await accountNamed(context, place, request);
    const { seat, writes } = await grantWrites(context, account.user, place, request.role);
    await context.table.commit([...account.writes(), ...writes]);
    return view(account.user, place, seat);
  });
}

/** Gives the role in the caller's name, if they may. */
export async function grantWrites(
  context: Context,
  user: UserRow,
  place: Place,
  role: Role,
): Promise<{ seat: Seat; epoch: string; writes: Write[] }> {
  const before = await membershipOf(context, place.org_id, user.id);
  const old = seatAt(before, place.project_id);
  for (const one of [role, old?.role ?? role]) requireRole(actorOf(context), one, place);
  if (before && old?.role === role) return { seat: old, epoch: before.epoch, writes: [] };
  const { after, writes } = await seatWrites(context, before, user, place, role);
  const seat = seatAt(after, place.project_id);
  if (!after || !seat) throw new Error('A role that was given is missing.');
  return {
    seat,
    epoch: after.epoch,
    writes: [...writes, grantAuditWrite(context, user, place, role)],
  };
}

export function grantAuditWrite(context: Context, user: UserRow, place: Place, role: Role): Write {
  const text = `${user.email} is now ${role} of ${place.project_id ?? place.org_id}.`;
  return accessAuditWrite(context, place, { action: 'member.set', target: user.id, text });
}

/** An id serves only for someone who is in the org, or it would tell which users exist. */
async function accountNamed(
  context: Context,
  { org_id }: Place,
  { user_id = '', email }: SetMember,
): Promise<Account> {
  if (email !== undefined) return await accountFor(context, email);
  const actor = actorOf(context);
  if (actor.is_admin || (await membershipOf(context, org_id, user_id))) {
    return accountFrom(await requireUser(context, user_id));
  }
  throw new NotFound(`${noSuchUser(user_id).message} Name someone new by their email address.`);
}

function view(user: UserRow, place: Place, seat: Seat): Member {
  const hasCome = (user.last_own_sign_in_at ?? '') >= seat.created_at;
  const display_name = hasCome ? user.display_name : null;
  return { ...place, ...seat, user_id: user.id, email: user.email, display_name };
}
