import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import type { RoleView } from './answers.ts';
import { changePolicy, readPolicy } from './change.ts';
import { findRole } from './directory.ts';
import { addRole, amend, inOrder } from './draft.ts';
import type { CreateRole, UpdateRole } from './requests.ts';
import type { CustomRole, Policy } from './schema.ts';

interface RolePath {
  org_id: string;
  role_id: string;
}

const view = ({ org_id }: Policy, role: CustomRole): RoleView => ({ ...role, org_id });

/** A role gives nothing until it is bound, so it may name more than its maker holds. */
export function createRole(
  context: Context,
  orgReference: string,
  { name, scope, permissions, description = null }: CreateRole,
): Promise<RoleView> {
  return changePolicy(context, orgReference, (draft) => {
    const namesake = draft.policy.roles.find((role) => role.name === name);
    if (namesake) throw new Conflict(`name: ${namesake.id} has it. Choose another.`);
    const role = addRole(draft, { name, scope, permissions: inOrder(permissions), description });
    return view(draft.policy, role);
  });
}

export async function listRoles(context: Context, orgReference: string): Promise<RoleView[]> {
  const policy = await readPolicy(context, orgReference);
  return policy.roles.map((role) => view(policy, role));
}

export async function getRole(context: Context, path: RolePath): Promise<RoleView> {
  const policy = await readPolicy(context, path.org_id);
  return view(policy, findRole(policy, path.role_id));
}

export function updateRole(
  context: Context,
  path: RolePath,
  { permissions, description }: UpdateRole,
): Promise<RoleView> {
  return changePolicy(context, path.org_id, (draft) => {
    const fields = { permissions: permissions && inOrder(permissions), description };
    return view(draft.policy, amend(draft, findRole(draft.policy, path.role_id), fields));
  });
}

export function deleteRole(context: Context, path: RolePath): Promise<void> {
  return changePolicy(context, path.org_id, ({ policy }) => {
    const { id } = findRole(policy, path.role_id);
    policy.roles = policy.roles.filter((role) => role.id !== id);
    policy.bindings = policy.bindings.filter(({ role_id }) => role_id !== id);
  });
}
