import { signedChallenge, sshHolder, startGitHubKeys } from '../../../support/key-holders.ts';
import { newEmail } from '../../../support/people.ts';

export async function tourSignIn({ plane, values, visit, read }) {
  const nobody = plane.as('');
  const [key, other] = [sshHolder(), sshHolder()];
  const email = newEmail();
  const { org_id } = values;

  await visit('GET /auth/bootstrap/status', undefined, nobody);
  const first = { token: plane.api.token, email, public_key: key.publicKey };
  await visit('POST /auth/bootstrap', first, nobody);
  await visit('POST /auth/challenge', { email }, nobody);
  await visit('POST /auth/verify', await signedChallenge(nobody, key, { email }), nobody);

  // Another user is named in each, so that an intruder who sends the same is refused.
  const added = await visit('POST /auth/identities', { email, public_key: other.publicKey });
  const gitHub = await startGitHubKeys(plane.api, { someone: [other.publicKey] });
  await visit('POST /auth/identities/github', { email, github_username: 'someone' });
  await gitHub.stop();
  values.identity_id = added.id;
  await read(`/auth/identities?email=${email}`);
  await visit(`DELETE /auth/identities/{identity_id}?email=${email}`);

  await visit('POST /auth/invites', { org_id, identity_hint: other.publicKey });
  values.invite_id = (await visit('POST /orgs/{org_id}/invites', { email: newEmail() })).id;
  await read('/auth/invites/{org_id}', '/orgs/{org_id}/invites');
  await visit('DELETE /orgs/{org_id}/invites/{invite_id}');

  for (const verdict of ['approve', 'reject']) {
    const asked = { public_key: other.publicKey, desired_org_name: 'Asked for' };
    values.id = (await visit('POST /auth/request-access', asked, nobody)).id;
    await read('/admin/access-requests');
    await visit(`POST /admin/access-requests/{id}/${verdict}`, { reason: 'Decided' });
    await visit('GET /auth/request-access/{id}', undefined, nobody);
  }
}
