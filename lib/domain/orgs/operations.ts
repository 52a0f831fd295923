import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { ADMIN_USER_ID, accountOf, orgPlace, requirePermission } from '../access/actor.ts';
import { orgIdsOf } from '../access/visible.ts';
import { readConfig } from '../config/store.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict, Forbidden } from '../errors.ts';
import { type Page, takePage } from '../input/paging.ts';
import { grantAuditWrite } from '../members/operations.ts';
import { membershipOf, seatWrites } from '../members/store.ts';
import { isSameName, moveName, ownerOf } from '../names/store.ts';
import { requireUser } from '../users/store.ts';
import { deleteOrg } from './delete.ts';
import { draftOrg } from './draft.ts';
import { type CreateOrg, Org, type OrgQuery, type OrgRow, type UpdateOrg } from './schema.ts';
import { type Lookup, nameOfOrg, orgs, requireOrg, SHARED_NAMES } from './store.ts';

/** A user's names are their own, or a name that is taken would tell of another's org. */
function namesOfCaller(context: Context): string {
  const actor = actorOf(context);
  return actor.is_admin ? SHARED_NAMES : actor.id;
}

export function createOrg(context: Context, request: CreateOrg): Promise<Org> {
  return retryOnConflict(async () => {
    const existing = await findOrg(context, request);
    if (!existing) return await insertOrg(context, request);
    const field = existing.id === request.id ? 'id' : 'name';
    throw new Conflict(
      `${field}: the org ${existing.id} has it. \`cirrata org ensure\` reuses it.`,
    );
  });
}

export function ensureOrg(context: Context, request: CreateOrg): Promise<Org> {
  return retryOnConflict(async () => {
    const existing = await findOrg(context, request);
    return existing ? Org.parse(existing) : await insertOrg(context, request);
  });
}

export async function getOrg(context: Context, reference: string, lookup: Lookup): Promise<Org> {
  return Org.parse(await requireOrg(context, reference, lookup));
}

/** The request with the org's id in place of its slug, since what it makes is stored by id. */
export async function withOrgId<Request extends { org_id: string }>(
  context: Context,
  request: Request,
): Promise<Request> {
  return { ...request, org_id: (await requireOrg(context, request.org_id)).id };
}

export function listOrgs(context: Context, query: OrgQuery): Promise<Page<Org>> {
  const { name, include_deleted = false } = query;
  return takePage(
    orgsOfCaller(context),
    query,
    (org) => Org.parse(org),
    (org) => (include_deleted || !org.deleted) && isSameName(org.name, name ?? org.name),
  );
}

async function* orgsOfCaller(context: Context): AsyncGenerator<OrgRow> {
  const actor = actorOf(context);
  if (actor.is_admin) return yield* context.table.rows(orgs, {}, { index: 'gsi1' });
  const lookup = { include_deleted: true };
  const own = await Promise.all(orgIdsOf(actor).map((id) => requireOrg(context, id, lookup)));
  yield* own.toSorted((one, other) => one.created_at.localeCompare(other.created_at));
}

export async function updateOrg(
  context: Context,
  reference: string,
  request: UpdateOrg,
): Promise<Org> {
  if (request.deleted) {
    const { id } = await requireOrg(context, reference);
    requirePermission(actorOf(context), 'orgs:delete', orgPlace(id));
    return await deleteOrg(context, id);
  }
  return await retryOnConflict(async () => {
    const org = await requireOrg(context, reference);
    const { name = org.name } = request;
    const named_within = isSameName(name, org.name) ? org.named_within : namesOfCaller(context);
    const updated = { ...org, name, named_within, updated_at: context.now() };
    const owner = await ownerOf(context, nameOfOrg(updated));
    if (owner && owner !== org.id)
      throw new Conflict(`name: the org ${owner} has it. Choose another.`);
    await context.table.commit([
      orgs.replace(updated),
      ...moveName(nameOfOrg(org), nameOfOrg(updated), org.id),
    ]);
    return Org.parse(updated);
  });
}

async function findOrg(context: Context, { id, name }: CreateOrg): Promise<OrgRow | null> {
  if (actorOf(context).is_admin) {
    const byId = id ? await context.table.get(orgs, { id }) : null;
    if (byId?.deleted) throw new Conflict('id: an org that was deleted has it. Choose another.');
    if (byId) return byId;
  } else {
    const own = (await Array.fromAsync(orgsOfCaller(context))).filter((org) => !org.deleted);
    const known = own.find((org) => org.id === id) ?? own.find((org) => isSameName(org.name, name));
    if (known) return known;
  }
  const owner = await ownerOf(context, nameOfOrg({ name, named_within: namesOfCaller(context) }));
  return owner === null ? null : await madeByCaller(context, owner);
}

/** It may be newer than the caller's grants, which were read when the request came. */
async function madeByCaller(context: Context, id: string): Promise<Stored<OrgRow> | null> {
  const actor = actorOf(context);
  if (actor.is_admin || (await membershipOf(context, id, actor.id))) {
    return await context.table.get(orgs, { id });
  }
  throw new Conflict('name: an org that you made, and have left, has it. Choose another.');
}

async function insertOrg(context: Context, request: CreateOrg): Promise<Org> {
  await requireMayCreate(context, request);
  const { org, writes } = await draftOrg(context, request, namesOfCaller(context));
  const ownerId = request.owner_user_id ?? actorOf(context).id;
  await context.table.commit([...writes, ...(await ownerWrites(context, org, ownerId))]);
  return Org.parse(org);
}

async function requireMayCreate(context: Context, request: CreateOrg): Promise<void> {
  const actor = actorOf(context);
  if (actor.is_admin) return;
  if (accountOf(actor) === null) {
    throw new Forbidden(
      'You may not create an org with a sign-in or token that counts only in one.',
    );
  }
  if (!(await readConfig(context)).access.users_may_create_orgs) {
    throw new Forbidden('You may not create an org. Ask an administrator of the deployment.');
  }
  if (request.id !== undefined) {
    throw new Forbidden('id: only an administrator of the deployment may choose it.');
  }
  if ((request.owner_user_id ?? actor.id) !== actor.id) {
    throw new Forbidden('owner_user_id: only an administrator of the deployment may name another.');
  }
}

/** The administrator's key is no member of anything: an org that it makes starts with no owner. */
async function ownerWrites(context: Context, org: OrgRow, userId: string): Promise<Write[]> {
  if (userId === ADMIN_USER_ID) return [];
  const [user, place] = [await requireUser(context, userId, 'owner_user_id'), orgPlace(org.id)];
  const { writes } = await seatWrites(context, null, user, place, 'owner');
  return [...writes, grantAuditWrite(context, user, place, 'owner')];
}
