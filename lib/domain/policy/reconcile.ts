/** Brings a draft into line with an access file. */
import { InvalidInput } from '../errors.ts';
import { bindingKey } from './bindings.ts';
import type { Declarations } from './declarations.ts';
import { findPrincipal, findRole, findSubject } from './directory.ts';
import { addBinding, addGroup, addMember, addRole, amend, type Draft, inOrder } from './draft.ts';
import { BOUND_TWICE } from './file-checks.ts';
import { type Group, type Policy, ResourceScope } from './schema.ts';

/**
 * Adds and updates what is declared. Gives the policy that has nothing else, which is what pruning
 * leaves. `projectIds` has the id for each way in which the file names a project.
 */
export function declare(
  draft: Draft,
  access: Declarations,
  projectIds: Map<string, string>,
): Policy {
  const roles = declareRoles(draft, access);
  const groups = declareGroups(draft, access);
  const bindings = declareBindings(draft, access, projectIds);
  return { org_id: draft.policy.org_id, roles, groups, bindings };
}

function declareRoles(draft: Draft, access: Declarations): Policy['roles'] {
  return Object.entries(access.roles ?? {}).map(([name, declared]) => {
    const { scope, permissions, description = null } = declared;
    const fields = { name, scope, permissions: inOrder(permissions), description };
    const present = draft.policy.roles.find((role) => role.name === name);
    return present ? amend(draft, present, fields) : addRole(draft, fields);
  });
}

function declareGroups(draft: Draft, access: Declarations): Group[] {
  return Object.entries(access.groups ?? {}).map(([slug, declared]) => {
    const fields = {
      slug,
      name: declared?.name ?? slug,
      description: declared?.description ?? null,
    };
    const present = draft.policy.groups.find((group) => group.slug === slug);
    const group = present ? amend(draft, present, fields) : addGroup(draft, fields);
    // Many files name no people, and leave them to `access groups members`.
    if (declared?.members === undefined) return group;
    const members = (declared.members ?? []).map((member, index) => {
      const field = `access.groups.${slug}.members.${index}.id`;
      return addMember(draft, group, findPrincipal(draft.directory, member, field));
    });
    return { ...group, members: [...new Set(members)] };
  });
}

function declareBindings(
  draft: Draft,
  access: Declarations,
  projectIds: Map<string, string>,
): Policy['bindings'] {
  const { policy, directory } = draft;
  const present = new Map(policy.bindings.map((binding) => [bindingKey(binding), binding]));
  const seen = new Set<string>();
  return (access.bindings ?? []).flatMap(({ subject, roles, project_id, scope }, index) => {
    const at = `access.bindings.${index}`;
    const common = {
      principal_type: subject.type,
      principal_id: findSubject(directory, policy, subject, `${at}.subject.id`).id,
      project_id: project_id === undefined ? null : (projectIds.get(project_id) ?? project_id),
      scope_json: scope ? ResourceScope.parse(scope) : null,
    };
    return roles.map((name) => {
      const fields = { ...common, role_id: findRole(policy, name).id };
      const key = bindingKey(fields);
      // Only here does it show that an address and an id are the same person.
      if (seen.has(key)) throw new InvalidInput(`${at}.roles: ${BOUND_TWICE}`);
      seen.add(key);
      const binding = present.get(key);
      return binding ? Object.assign(binding, fields) : addBinding(draft, fields);
    });
  });
}
