import type { Grant } from '../access/actor.ts';
import type { Binding, Group, Policy, Principal, Subject } from './schema.ts';

type Naming = Pick<Binding, 'principal_type' | 'principal_id'>;

export function names(entry: Naming, { type, id }: Subject): boolean {
  return entry.principal_type === type && entry.principal_id === id;
}

export function subjectOf({ principal_type, principal_id }: Naming): Subject {
  return { type: principal_type, id: principal_id };
}

export function groupsOf(policy: Policy, principal: Subject): Group[] {
  return policy.groups.filter(({ members }) => members.some((one) => names(one, principal)));
}

/** Its own, and those of its groups. */
export function bindingsOf(policy: Policy, principal: Subject): Binding[] {
  const groupIds = groupsOf(policy, principal).map(({ id }) => id);
  return policy.bindings.filter(
    (binding) =>
      names(binding, principal) ||
      (binding.principal_type === 'group' && groupIds.includes(binding.principal_id)),
  );
}

export function roleNameOf(policy: Policy, { role_id }: Binding): string {
  return policy.roles.find(({ id }) => id === role_id)?.name ?? role_id;
}

/** A role is bound to a subject once in each place, so that one scope is the whole story. */
export function bindingKey(binding: Omit<Binding, 'id' | 'created_at' | 'created_by'>): string {
  return [binding.role_id, binding.principal_id, binding.project_id].join('/');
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
