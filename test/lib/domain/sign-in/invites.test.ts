import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { acceptEmailInvites } from '../../../../lib/domain/invites/by-email.ts';
import { invites } from '../../../../lib/domain/invites/store.ts';
import { DAY } from '../../../../lib/domain/time.ts';
import { accountFor } from '../../../../lib/domain/users/store.ts';
import { addOrg, idsOf, refusal, times } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import {
  nip98,
  nostrHolder,
  signIn,
  sshHolder,
  startGitHubKeys,
  trySignIn,
} from '../../../support/key-holders.ts';
import { addPerson, addPrincipal, newEmail } from '../../../support/people.ts';

let plane;
let api;
let nobody;

beforeAll(async () => {
  plane = await startControlPlane({ settings: { signInsPerMinute: 10_000 } });
  ({ api } = plane);
  nobody = plane.as('');
});
afterAll(async () => {
  expect(plane.errors).toEqual([]);
  await plane.stop();
});

/** An org whose admin, unless another is given, invites. */
async function team() {
  const org = await addOrg(api);
  const admin = await addPerson(api, org, 'admin');
  return {
    id: org.id,
    admin,
    invite: (fields, by = admin) => by.post('/auth/invites', { org_id: org.id, ...fields }),
    invites: async () => (await api.get(`/orgs/${org.id}/invites`)).data,
    members: async () =>
      (await api.get(`/orgs/${org.id}/members`)).data.filter(({ user_id }) => user_id !== admin.id),
    limit: (role) => ({ org_id: org.id, project_id: null, role }),
  };
}

const isRefused = async (...args) => expect((await trySignIn(api, ...args)).status).toBe(401);

describe('an invite', () => {
  it('for an address and a key does nothing until that key signs in as that address', async () => {
    const [org, key, email] = [await team(), sshHolder(), newEmail()];
    const { id, invite_code } = await org.invite({ email, identity_hint: key.publicKey });
    await isRefused(key, { email: newEmail() });
    await isRefused(key);
    await isRefused(sshHolder(), { email });
    await isRefused(sshHolder(), { email, invite_code });
    expect(await org.members()).toEqual([]);

    const { me } = await signIn(api, key, { email });
    expect(me).toMatchObject({
      email,
      limits: [org.limit('admin')],
      memberships: [{ org_id: org.id, role: 'member' }],
    });
    expect(await org.invites()).toMatchObject([{ id, status: 'accepted', used_by: me.user_id }]);
    const log = (await org.admin.get(`/api/activity?org_id=${org.id}&limit=4`)).data;
    expect(log.map(({ action, actor }) => [action, actor]).sort()).toEqual([
      ['invite.accept', me.user_id],
      ['invite.create', org.admin.id],
      ['member.set', org.admin.id],
      ['sign_in', me.user_id],
    ]);
  });

  it('for an address takes its code with any key, once, and the code is kept nowhere', async () => {
    const [org, email] = [await team(), newEmail()];
    const { invite_code } = await org.admin.post(`/orgs/${org.id}/invites`, {
      email,
      role: 'admin',
    });
    const keys = [sshHolder(), nostrHolder(), sshHolder()];
    await isRefused(keys[0], { email });
    await isRefused(keys[0], { invite_code: 'wrong' });
    await isRefused(keys[0], { email: newEmail(), invite_code });

    const answers = await Promise.all(keys.map((key) => trySignIn(api, key, { invite_code })));
    expect(answers.map(({ status }) => status).sort()).toEqual([200, 401, 401]);
    expect(await org.members()).toMatchObject([{ email, role: 'admin' }]);
    expect((await api.get(`/auth/identities?email=${email}`)).data).toHaveLength(1);
    const rows = await plane.contexts.observatory.table.list(invites, { org_id: org.id });
    const kept = [rows, await org.invites(), await api.get('/api/activity')];
    expect(JSON.stringify(kept)).not.toContain(invite_code);
  });

  it('for an address is accepted once that address is proved, in each org', async () => {
    const [one, other, email] = [await team(), await team(), newEmail()];
    for (const [org, role] of [
      [one, 'admin'],
      [one, 'member'],
      [other, 'member'],
    ])
      await org.invite({ email, role });
    const context = plane.contexts.observatory;
    const account = await accountFor(context, email);
    await context.table.commit([
      ...account.writes(),
      ...(await acceptEmailInvites(context, account.user)).writes,
    ]);
    expect([await one.members(), await other.members()]).toMatchObject([
      [{ role: 'admin' }],
      [{ role: 'member' }],
    ]);
    expect((await acceptEmailInvites(context, account.user)).writes).toEqual([]);
  });

  it('for a GitHub name is for the keys that it has then', async () => {
    const [org, email, keys] = [await team(), newEmail(), [sshHolder(), sshHolder()]];
    const gitHub = await startGitHubKeys(api, { someone: keys.map(({ publicKey }) => publicKey) });
    const invite = await org.invite({ email, github_username: 'someone' });
    await gitHub.stop();
    expect(invite).toMatchObject({ provider_hint: 'github_ssh', identity_hint: 'someone' });
    await signIn(api, keys[1], { email });
    await isRefused(keys[0], { email });
  });

  it("for a key alone makes an account, which the next org's invite finds", async () => {
    const [one, other, key] = [await team(), await team(), sshHolder()];
    await one.invite({ provider_hint: 'github_ssh', identity_hint: key.fingerprint });
    const first = await signIn(api, key, { email: one.admin.email });
    expect(first.me.email).toMatch(/^key-\w+@keys\.invalid$/);
    await other.invite({ identity_hint: key.publicKey });
    const { me } = await signIn(api, key);
    expect(me).toMatchObject({
      user_id: first.id,
      limits: [one.limit('admin'), other.limit('admin')],
    });
  });

  it('for a Nostr key is accepted by a signed request, whoever else has registered it', async () => {
    const [org, key] = [await team(), nostrHolder()];
    const squatter = await addPerson(api, await addOrg(api));
    await squatter.post('/auth/identities', { public_key: key.publicKey });
    await org.invite({ provider_hint: 'nostr', identity_hint: key.publicKey });
    const { body } = await nobody.request(
      'GET',
      '/auth/me',
      undefined,
      nip98(key, `${api.url}/auth/me`, 'GET'),
    );
    expect(body).toMatchObject({ limits: [org.limit('admin')], memberships: [{ org_id: org.id }] });
    expect(body.user_id).not.toBe(squatter.id);
    expect((await signIn(api, key)).id).toBe(body.user_id);
  });

  it("for a key alone does not go to a squatter's account that the key has strayed into", async () => {
    const [org, key] = [await team(), nostrHolder()];
    const squatter = await addPerson(api, await addOrg(api));
    await squatter.post('/auth/identities', { public_key: key.publicKey });
    expect((await signIn(api, key)).id).toBe(squatter.id);

    await org.invite({ identity_hint: key.publicKey });
    const { id } = await signIn(api, key);

    expect(id).not.toBe(squatter.id);
    expect(await org.members()).toMatchObject([{ user_id: id }]);
  });

  it('that has no room for its key stays open, and keeps nobody out', async () => {
    const org = await team();
    const user = await addPerson(api, org);
    const { email } = user;
    for (const { publicKey } of times(30, nostrHolder))
      await org.admin.post('/auth/identities', { email, public_key: publicKey });
    const ssh = sshHolder();
    await user.post('/auth/identities', { public_key: ssh.publicKey });
    await org.invite({ email, identity_hint: ssh.publicKey });

    expect((await signIn(api, ssh, { email })).id).toBe(user.id);
    expect(await org.invites()).toMatchObject([{ used_by: null }]);
  });

  it("opens no more of an account than the inviter's org and role", async () => {
    const [org, other, key] = [await team(), await team(), sshHolder()];
    const { email, id } = await addPerson(api, org, 'owner');
    await api.post(`/orgs/${other.id}/members`, { email, role: 'owner' });
    await api.patch(`/users/${id}`, { is_admin: true });
    await org.invite({ email, identity_hint: key.publicKey });
    // Not even an administrator's invite for the key says that the account is its holder's.
    const { invite_code } = await other.invite({ identity_hint: key.publicKey }, api);

    const { me } = await signIn(api, key, { email });
    expect(me).toMatchObject({
      is_admin: false,
      limits: [org.limit('admin')],
      memberships: [{ org_id: org.id, role: 'admin' }],
    });
    expect(await org.members()).toMatchObject([{ role: 'owner' }]);
    expect((await signIn(api, key)).id).toBe(id);
    const byKeyAlone = await signIn(api, key, { invite_code });
    expect(byKeyAlone.id).not.toBe(id);
    expect(byKeyAlone.me.memberships).toMatchObject([{ org_id: other.id, role: 'member' }]);
  });

  it("of an administrator's gives a key that counts everywhere, while they are one", async () => {
    const org = await team();
    const [early, late] = times(2, () => ({ key: nostrHolder(), email: newEmail() }));
    await api.patch(`/users/${org.admin.id}`, { is_admin: true });
    for (const one of [early, late])
      one.code = (await org.invite({ email: one.email })).invite_code;
    const limitsOf = async ({ key, code }) =>
      (await signIn(api, key, { invite_code: code })).me.limits;
    expect(await limitsOf(early)).toBeNull();
    await api.patch(`/users/${org.admin.id}`, { is_admin: false });
    expect(await limitsOf(late)).toEqual([org.limit('admin')]);
  });

  it('does not bring back a member who was removed, though they were invited twice', async () => {
    const [org, key] = [await team(), nostrHolder()];
    for (const role of ['admin', 'member'])
      await org.invite({ identity_hint: key.publicKey, role });
    const { id, me } = await signIn(api, key);
    expect(me.memberships).toMatchObject([{ role: 'admin' }]);
    await api.delete(`/orgs/${org.id}/members/${id}`);
    await isRefused(key);
    expect(await org.members()).toEqual([]);
  });

  it.each([
    [
      'its inviter is demoted',
      'lapsed',
      (org) => api.post(`/orgs/${org.id}/members`, { email: org.admin.email, role: 'member' }),
    ],
    [
      'its inviter is removed',
      'lapsed',
      (org) => api.delete(`/orgs/${org.id}/members/${org.admin.id}`),
    ],
    ['it is revoked', undefined, (org, id) => org.admin.delete(`/orgs/${org.id}/invites/${id}`)],
  ])('ends when %s', async (_, status, change) => {
    const [org, key] = [await team(), nostrHolder()];
    const { id, invite_code } = await org.invite({ identity_hint: key.publicKey });
    await change(org, id);
    await isRefused(key);
    await isRefused(key, { invite_code });
    expect((await org.invites())[0]?.status).toBe(status);
  });

  it('ends with its org, and after its days', async () => {
    const [gone, org, key] = [await team(), await team(), nostrHolder()];
    await gone.invite({ identity_hint: key.publicKey }, api);
    await api.patch(`/orgs/${gone.id}`, { deleted: true });
    await org.invite({ identity_hint: key.publicKey, ttl_days: 2 });
    plane.advance(2 * DAY);
    await isRefused(key);
    expect(await org.invites()).toMatchObject([{ status: 'expired' }]);
    plane.advance(-2 * DAY);
  });

  it('is not given, read or revoked from below its role, nor from outside', async () => {
    const [org, other] = [await team(), await team()];
    const [member, principal] = [
      await addPerson(api, org),
      await addPrincipal(api, org, ['orgs:invite']),
    ];
    const { id } = await org.invite({ email: newEmail(), role: 'owner' }, api);
    const statuses = async (caller, role) => [
      (await caller.request('POST', '/auth/invites', { org_id: org.id, email: newEmail(), role }))
        .status,
      (await caller.request('DELETE', `/orgs/${org.id}/invites/${id}`)).status,
      (await caller.request('GET', `/auth/invites/${org.id}`)).status,
    ];
    expect(await statuses(org.admin, 'owner')).toEqual([403, 403, 200]);
    expect(await statuses(principal, 'member')).toEqual([403, 403, 200]);
    expect(await statuses(member, 'member')).toEqual([403, 403, 403]);
    expect(await statuses(other.admin, 'member')).toEqual([404, 404, 404]);
    expect((await other.admin.request('DELETE', `/orgs/${other.id}/invites/${id}`)).status).toBe(
      404,
    );
    expect(idsOf(await org.invites())).toEqual([id]);
  });

  it('names what is wrong with its request', async () => {
    const { id: org_id } = await addOrg(api);
    const identity_hint = nostrHolder().publicKey;
    for (const [field, fields] of [
      ['email', { identity_hint, email: newEmail() }],
      ['identity_hint', { identity_hint, provider_hint: 'github_ssh' }],
      ['identity_hint', { provider_hint: 'nostr' }],
      ['github_username', { identity_hint, github_username: 'someone' }],
      ['send_email', { email: newEmail(), send_email: true }],
    ]) {
      expect(await api.request('POST', '/auth/invites', { org_id, ...fields })).toMatchObject(
        refusal(400, field),
      );
    }
  });
});

describe('an access request', () => {
  const ask = (key, fields = {}) =>
    nobody.post('/auth/request-access', {
      public_key: key.publicKey,
      desired_org_name: newEmail(),
      ...fields,
    });
  const review = ({ id }, verdict, body = undefined, by = api) =>
    by.request('POST', `/admin/access-requests/${id}/${verdict}`, body);
  const poll = ({ id }) => nobody.request('GET', `/auth/request-access/${id}`);
  const listed = async (query = '') =>
    idsOf((await api.get(`/admin/access-requests${query}`)).data);
  const orgsNamed = async ({ desired_org_name }) =>
    (await api.get(`/orgs?name=${desired_org_name}`)).data;

  it('makes one org and its owner, however many approve it at once', async () => {
    const [key, email] = [sshHolder(), newEmail()];
    const request = await ask(key, { email, desired_org_slug: 'wanted' });
    await isRefused(key, { email });
    expect(await listed()).toContain(request.id);

    const [first, ...others] = await Promise.all(times(4, () => review(request, 'approve')));
    expect(first).toMatchObject({ status: 200, body: { status: 'approved' } });
    for (const answer of [...others, await review(request, 'approve'), await poll(request)]) {
      expect(answer).toEqual(first);
    }
    const { org_id, user_id } = first.body;
    expect(await orgsNamed(request)).toMatchObject([{ id: org_id, slug: 'wanted' }]);
    expect((await signIn(api, key, { email })).me).toMatchObject({
      user_id,
      memberships: [{ org_id, role: 'owner' }],
    });
    const log = (await api.get(`/api/activity?org_id=${org_id}&type=access`)).data;
    expect(log.map(({ action }) => action).sort()).toEqual([
      'access_request.approve',
      'member.set',
    ]);
    expect(await listed()).not.toContain(request.id);
    expect(await listed('?status=approved')).toContain(request.id);
    expect((await review(request, 'reject')).status).toBe(409);
  });

  it('leaves nothing behind when its approval fails', async () => {
    const [email, desired_org_name, second] = [newEmail(), newEmail(), nostrHolder()];
    await review(await ask(nostrHolder(), { email, desired_org_name }), 'approve');
    const request = await ask(second, { email, desired_org_name });
    expect((await review(request, 'approve')).status).toBe(409);
    expect((await poll(request)).body.status).toBe('pending');
    expect(await orgsNamed(request)).toHaveLength(1);
    await isRefused(second);
  });

  it("in another's name opens nothing but the new org", async () => {
    const [victim, key] = [await addPerson(api, await addOrg(api), 'owner'), sshHolder()];
    await api.patch(`/users/${victim.id}`, { is_admin: true });
    const { org_id } = (await review(await ask(key, { email: victim.email }), 'approve')).body;
    const { me } = await signIn(api, key, { email: victim.email });
    expect(me).toMatchObject({ is_admin: false, limits: [{ org_id }], memberships: [{ org_id }] });
  });

  it('with no address is known by its key, and gets another slug if its own is taken', async () => {
    const [key, { slug }] = [nostrHolder(), await addOrg(api)];
    const { body } = await review(await ask(key, { desired_org_slug: slug }), 'approve');
    const { id, me } = await signIn(api, key);
    expect(id).toBe(body.user_id);
    expect(me.memberships[0].org_slug).not.toBe(slug);
    expect((await review(await ask(key), 'approve')).body.user_id).toBe(id);
  });

  it("is rejected for good with a reason, by the deployment's administrators alone", async () => {
    const request = await ask(nostrHolder());
    const owner = await addPerson(api, await addOrg(api), 'owner');
    expect((await review(request, 'approve', {}, owner)).status).toBe(403);
    expect((await owner.request('GET', '/admin/access-requests')).status).toBe(403);
    const rejected = await review(request, 'reject', { reason: 'Who are you?' });
    expect(rejected.body).toMatchObject({
      status: 'rejected',
      review_notes: 'Who are you?',
      org_id: null,
    });
    expect([await poll(request), await review(request, 'reject')]).toEqual([rejected, rejected]);
    expect((await review(request, 'approve')).status).toBe(409);
  });

  it('is not found by sending the same key again, nor after 30 days', async () => {
    const key = nostrHolder();
    const [request, again] = [await ask(key, { email: newEmail() }), await ask(key)];
    expect(request.id).toMatch(/^areq_[\da-f]{40}$/);
    expect(again).toMatchObject({ id: expect.not.stringContaining(request.id), email: null });
    plane.advance(31 * DAY);
    expect([(await poll(request)).status, await listed()]).toEqual([404, []]);
    plane.advance(-31 * DAY);
  });
});
