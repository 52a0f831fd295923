import type { Grant } from '../access/actor.ts';
import type { Binding, Group, GroupMember, Policy, Principal } from './schema.ts';

function names(entry: GroupMember | Binding, { type, id }: Principal): boolean {
  return entry.principal_type === type && entry.principal_id === id;
}

export function groupsOf(policy: Policy, principal: Principal): Group[] {
  return policy.groups.filter(({ members }) => members.some((one) => names(one, principal)));
}

/** Its own, and those of its groups. */
export function bindingsOf(policy: Policy, principal: Principal): Binding[] {
  const groupIds = groupsOf(policy, principal).map(({ id }) => id);
  return policy.bindings.filter((binding) =>
    binding.principal_type === 'group'
      ? groupIds.includes(binding.principal_id)
      : names(binding, principal),
  );
}

export function grantOf(policy: Policy, { role_id, project_id, scope_json }: Binding): Grant {
  const permissions = policy.roles.find(({ id }) => id === role_id)?.permissions ?? [];
  return { org_id: policy.org_id, project_id, permissions, role: null, scope: scope_json };
}

export function bindingGrants(policy: Policy, principal: Principal): Grant[] {
  return bindingsOf(policy, principal).map((binding) => grantOf(policy, binding));
}

export function withoutPrincipal(policy: Policy, principal: Principal): Policy {
  return {
    ...policy,
    groups: policy.groups.map((group) => ({
      ...group,
      members: group.members.filter((member) => !names(member, principal)),
    })),
    bindings: policy.bindings.filter((binding) => !names(binding, principal)),
  };
}
