import { retryOnConflict } from '../../aws/table.ts';
import type { Grant } from '../access/actor.ts';
import { ADMIN_USER_ID, requireAccount } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { actorOf, type Context } from '../context.ts';
import { Forbidden, NotFound } from '../errors.ts';
import { type Page, type PageQuery, takePage } from '../input/paging.ts';
import { membershipGrants } from '../members/schema.ts';
import { membershipsByUser } from '../members/store.ts';
import { orgs } from '../orgs/store.ts';
import { projects } from '../projects/store.ts';
import { type Memberships, type UpdateUser, User, type UserRow } from './schema.ts';
import { requireUser, users } from './store.ts';

export async function getUser(context: Context, reference: string): Promise<User> {
  const id = requireAccount(actorOf(context), reference);
  if (id === ADMIN_USER_ID) {
    throw new NotFound(
      "user_id: the administrator's key has no account. `cirrata auth bootstrap` makes you one.",
    );
  }
  return await userView(context, await requireUser(context, id));
}

/** Oldest first. */
export async function listUsers(context: Context, query: PageQuery): Promise<Page<User>> {
  const page = await takePage(
    context.table.rows(users, {}, { index: 'gsi1' }),
    query,
    (row) => row,
  );
  return { ...page, data: await Promise.all(page.data.map((row) => userView(context, row))) };
}

export function updateUser(
  context: Context,
  reference: string,
  request: UpdateUser,
): Promise<User> {
  const actor = actorOf(context);
  const id = requireAccount(actor, reference);
  if (request.is_admin !== undefined && !actor.is_admin) {
    throw new Forbidden('is_admin: only an administrator of the deployment may change it.');
  }
  return retryOnConflict(async () => {
    const before = await requireUser(context, id);
    const { display_name = before.display_name, is_admin = before.is_admin } = request;
    const after = { ...before, display_name, is_admin, updated_at: context.now() };
    const entry = {
      action: is_admin ? 'admin.grant' : 'admin.revoke',
      target: id,
      text: `${before.email} is ${is_admin ? 'now' : 'no longer'} an administrator.`,
    };
    await context.table.commit([
      users.replace(after),
      ...(is_admin === before.is_admin ? [] : [accessAuditWrite(context, null, entry)]),
    ]);
    return await userView(context, after);
  });
}

async function userView(context: Context, user: UserRow): Promise<User> {
  const rows = await context.table.list(membershipsByUser, { user_id: user.id });
  return User.parse({ ...user, ...(await membershipsIn(context, rows.flatMap(membershipGrants))) });
}

/** The roles among these grants, in the orgs and projects that have not been deleted. */
export async function membershipsIn(context: Context, grants: Grant[]): Promise<Memberships> {
  const found: Memberships = { memberships: [], project_memberships: [] };
  for (const { org_id, project_id, role } of grants) {
    if (role === null) continue;
    const place = project_id
      ? await context.table.get(projects, { id: project_id })
      : await context.table.get(orgs, { id: org_id });
    if (!place || place.deleted) continue;
    if (project_id) found.project_memberships.push({ org_id, project_id, role });
    else found.memberships.push({ org_id, org_name: place.name, org_slug: place.slug, role });
  }
  return found;
}
