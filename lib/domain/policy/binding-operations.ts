import type { Context } from '../context.ts';
import { Conflict, InvalidInput, NotFound } from '../errors.ts';
import type { BindingView } from './answers.ts';
import { resourceTypeOf } from './areas.ts';
import { bindingKey, roleNameOf, subjectOf } from './bindings.ts';
import { changePolicy, readPolicy } from './change.ts';
import {
  directoryOf,
  findProjectId,
  findRole,
  findSubject,
  type Named,
  nameOf,
} from './directory.ts';
import { addBinding } from './draft.ts';
import type { BindingFilter, CreateBinding } from './requests.ts';
import { type Binding, type Policy, ResourceScope } from './schema.ts';
import { NOTHING_TO_NARROW } from './scope-input.ts';

export function bindingView(directory: Named[], policy: Policy, binding: Binding): BindingView {
  const principal_name = nameOf(directory, policy, subjectOf(binding));
  return { ...binding, role_name: roleNameOf(policy, binding), principal_name };
}

export function createBinding(
  context: Context,
  orgReference: string,
  request: CreateBinding,
): Promise<BindingView> {
  const { project_id, scope_json } = request;
  return changePolicy(context, orgReference, async (draft) => {
    const { policy, directory } = draft;
    const role = findRole(policy, request.role_name, 'role_name');
    const fields = {
      role_id: role.id,
      principal_type: request.principal_type,
      principal_id: findSubject(directory, policy, subjectOf(request)).id,
      project_id: project_id ? await findProjectId(context, policy.org_id, project_id) : null,
      scope_json: scope_json ? ResourceScope.parse(scope_json) : null,
    };
    if (role.scope === 'project' && !project_id) {
      throw new InvalidInput(`project_id: is required, since ${role.name} is a role for projects`);
    }
    if (scope_json && !role.permissions.some(resourceTypeOf)) {
      throw new InvalidInput(`scope_json: ${NOTHING_TO_NARROW}`);
    }
    const twin = policy.bindings.find((binding) => bindingKey(binding) === bindingKey(fields));
    if (twin) {
      throw new Conflict(`role_name: ${twin.id} binds it so already. Remove that one first.`);
    }
    return bindingView(directory, policy, addBinding(draft, fields));
  });
}

export async function listBindings(
  context: Context,
  orgReference: string,
  { project_id, principal_type, principal_id }: BindingFilter,
): Promise<BindingView[]> {
  const policy = await readPolicy(context, orgReference);
  const directory = await directoryOf(context, policy.org_id);
  const project = project_id && (await findProjectId(context, policy.org_id, project_id));
  const subjectId =
    principal_type && principal_id
      ? findSubject(directory, policy, { type: principal_type, id: principal_id }).id
      : principal_id;
  return policy.bindings
    .filter((binding) => !project || binding.project_id === project)
    .filter((binding) => !principal_type || binding.principal_type === principal_type)
    .map((binding) => bindingView(directory, policy, binding))
    .filter((view) => !subjectId || [view.principal_id, view.principal_name].includes(subjectId));
}

export function deleteBinding(
  context: Context,
  { org_id, bind_id }: { org_id: string; bind_id: string },
): Promise<void> {
  return changePolicy(context, org_id, ({ policy }) => {
    if (!policy.bindings.some(({ id }) => id === bind_id)) {
      throw new NotFound(`bind_id: this org has no binding "${bind_id}".`);
    }
    policy.bindings = policy.bindings.filter(({ id }) => id !== bind_id);
  });
}
