import { addPerson, newEmail } from '../../../support/people.ts';
import { addBareProject } from '../fixtures.ts';

/** It ends by rotating the administrator's key, and leaves the new one in `plane.api`. */
export async function tourPeople({ plane, project, values, visit, read }) {
  Object.assign(values, { org_id: project.org_id, project_id: project.id });
  const email = newEmail();
  const minted = await visit('POST /auth/mint', { email, org_id: project.org_id });
  values.user_id = minted.user_id;
  const member = plane.as(minted.access_token);
  for (const path of ['/auth/me', '/auth/token/verify', '/auth/permissions'])
    await visit(`GET ${path}`, undefined, member);
  await visit('POST /auth/logout', {}, member);

  await visit('PATCH /users/{user_id}', { display_name: 'Member' });
  await read('/users/{user_id}', '/system/users', '/orgs/{org_id}/members/search?q=a');
  await visit('DELETE /orgs/{org_id}/members/{user_id}/tokens');
  await visit('DELETE /users/{user_id}/tokens');
  await visit('POST /orgs/{org_id}/leave', undefined, await addPerson(plane.api, project));
  for (const place of ['/projects/{project_id}', '/orgs/{org_id}']) {
    await visit(`POST ${place}/members`, { user_id: values.user_id, role: 'admin' });
    await read(`${place}/members`);
    await visit(`DELETE ${place}/members/{user_id}`);
  }

  const principals = '/orgs/{org_id}/service-principals';
  values.sp_id = (await visit(`POST ${principals}`, { name: 'Nightly' })).id;
  const tokens = `${principals}/{sp_id}/tokens`;
  values.token_id = (await visit(`POST ${tokens}`, { scopes: ['jobs:read'] })).token_id;
  await read(principals, `${principals}/{sp_id}`, tokens);
  await visit(`DELETE ${tokens}/{token_id}`);
  await visit(`DELETE ${principals}/{sp_id}`);

  const spare = await addBareProject(plane.api);
  const { id: user_id } = await addPerson(plane.api, spare);
  Object.assign(values, { org_id: spare.org_id, project_id: spare.id, user_id });
  await visit('DELETE /projects/{project_id}');
  await visit('DELETE /orgs/{org_id}');
  Object.assign(values, { org_id: project.org_id, project_id: project.id });

  await visit('POST /admin/signing-keys/rotate', {});
  await read('/admin/signing-keys', '/.well-known/jwks.json', '/auth/jwks');
  Object.assign(plane.api, plane.as((await visit('POST /admin/key/rotate')).key));
}
