import { randomUUID } from 'node:crypto';
import { httpApi } from './http-api.ts';

export const newEmail = () => `${randomUUID()}@example.com`;

/** A new user with a role in an org or a project, and an API that speaks with their token. */
export async function addPerson(admin, place, role = 'member') {
  const email = newEmail();
  const isProject = place.id.startsWith('proj_');
  const minted = await admin.post('/auth/mint', {
    email,
    [isProject ? 'project_id' : 'org_id']: place.id,
  });
  await admin.post(`/${isProject ? 'projects' : 'orgs'}/${place.id}/members`, { email, role });
  return { ...httpApi(admin.url, minted.access_token), id: minted.user_id, email };
}

/** A new service principal, and an API that speaks with a token of these scopes. */
export async function addPrincipal(admin, org, scopes = []) {
  const principals = `/orgs/${org.id}/service-principals`;
  const { id } = await admin.post(principals, { name: randomUUID() });
  const { access_token, token_id } = await admin.post(`${principals}/${id}/tokens`, { scopes });
  return { ...httpApi(admin.url, access_token), id, token_id, path: `${principals}/${id}` };
}

/** The public API as the job of a pretend arm's claim reaches it through the broker. */
export async function asJob(claim) {
  return httpApi(claim.api.url, (await claim.api.post('/internal/lease/token')).token);
}
