import { addPerson } from '../../../support/people.ts';

export async function tourPolicy({ plane, project, values, visit, read }) {
  const at = '/orgs/{org_id}/access';
  const { id: principal_id } = await addPerson(plane.api, { id: values.org_id });
  const person = { principal_type: 'user', principal_id };
  Object.assign(values, person);

  const role = { name: 'reader', scope: 'org', permissions: ['orgfs:read'] };
  values.role_id = (await visit(`POST ${at}/roles`, role)).id;
  await visit(`PATCH ${at}/roles/{role_id}`, { description: 'Reads files.' });
  values.group_id = (await visit(`POST ${at}/groups`, { name: 'Readers' })).id;
  await visit(`PATCH ${at}/groups/{group_id}`, { description: 'They read files.' });
  await visit(`POST ${at}/groups/{group_id}/members`, person);
  const scope_json = { orgfs: { allow_prefixes: ['/shared'] } };
  const binding = { ...person, role_name: 'reader', project_id: project.id, scope_json };
  values.bind_id = (await visit(`POST ${at}/bindings`, binding)).id;

  const about = `principal_type=user&principal_id=${principal_id}&project_id=${project.id}`;
  const question = `${about}&permission=orgfs:read&resource_id=/shared/a`;
  const paths = [
    'roles',
    'roles/{role_id}',
    'groups',
    'groups/{group_id}',
    'groups/{group_id}/members',
    `bindings?${about}`,
    `can?${question}`,
    `explain?${question}`,
    'principals/{principal_type}/{principal_id}/memberships',
  ];
  await read(...paths.map((path) => `${at}/${path}`));

  const subject = { type: 'user', id: principal_id };
  const access = {
    roles: { auditor: { scope: 'project', permissions: ['audit:read'] } },
    bindings: [{ subject, roles: ['auditor'], project_id: project.id }],
  };
  await visit(`POST ${at}/plan`, { version: 2, access });
  await visit(`POST ${at}/sync`, { version: 2, access });

  await visit(`DELETE ${at}/bindings/{bind_id}`);
  await visit(`DELETE ${at}/groups/{group_id}/members/{principal_type}/{principal_id}`);
  await visit(`DELETE ${at}/groups/{group_id}`);
  await visit(`DELETE ${at}/roles/{role_id}`);
}
