import { afterAll, beforeAll, beforeEach, describe, expect, it } from 'vitest';
import { addBareProject, addOrg, idsOf, times } from '../../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { nostrHolder, signIn, trySignIn } from '../../../support/key-holders.ts';
import { addPerson, newEmail } from '../../../support/people.ts';
import { refused } from '../../../support/workshop.ts';

let plane;
let api;
let org;
let project;
let members;

beforeAll(async () => {
  plane = await startControlPlane();
  ({ api } = plane);
});
beforeEach(async () => {
  org = await addOrg(api);
  project = await addBareProject(api, { org_id: org.id });
  members = `/orgs/${org.id}/members`;
});
afterAll(() => plane.stop());

const statusOf = async (caller, method, path, body) =>
  (await caller.request(method, path, body)).status;

describe('a role', () => {
  it.each([
    ['member', [201, 403, 403, 403]],
    ['admin', [201, 201, 200, 403]],
    ['owner', [201, 201, 200, 204]],
  ])('%s may do as much as its row says', async (role, expected) => {
    const person = await addPerson(api, org, role);
    const at = `/projects/${project.id}`;
    expect([
      await statusOf(person, 'POST', `${at}/jobs`, { description: 'x' }),
      await statusOf(person, 'POST', `${at}/secrets`, { key: 'KEY', value: 'x' }),
      await statusOf(person, 'POST', members, { email: newEmail(), role: 'member' }),
      await statusOf(person, 'DELETE', `/orgs/${org.id}`),
    ]).toEqual(expected);
  });

  it('is read anew for each request, with the same token', async () => {
    const person = await addPerson(api, org, 'admin');
    const rename = () => statusOf(person, 'PATCH', `/projects/${project.id}`, { name: 'New' });
    expect(await rename()).toBe(200);

    await api.post(members, { user_id: person.id, role: 'member' });
    expect(await rename()).toBe(403);

    await api.request('DELETE', `${members}/${person.id}`);
    expect(await rename()).toBe(404);
    expect((await person.get('/projects')).data).toEqual([]);
  });

  it("in one project shows none of the org's others, and ends when they leave the org", async () => {
    const other = await addBareProject(api, { org_id: org.id });
    const [job] = [await api.addJob(project, 'true'), await api.addJob(other, 'true')];
    const person = await addPerson(api, project, 'admin');

    expect(idsOf((await person.get(`/projects?org_id=${org.id}`)).data)).toEqual([project.id]);
    expect(idsOf((await person.get('/jobs')).jobs)).toEqual([job.id]);
    expect(await statusOf(person, 'GET', `/projects/${other.id}`)).toBe(404);
    expect(await statusOf(person, 'GET', `/orgs/${org.id}/secrets`)).toBe(403);

    await api.request('DELETE', `${members}/${person.id}`);
    expect(await statusOf(person, 'GET', `/jobs/${job.id}`)).toBe(404);
  });

  it("above one's own can be neither given nor taken", async () => {
    const [owner, admin] = [await addPerson(api, org, 'owner'), await addPerson(api, org, 'admin')];
    await addPerson(api, org, 'owner');

    expect([
      await statusOf(admin, 'POST', members, { user_id: admin.id, role: 'owner' }),
      await statusOf(admin, 'POST', members, { user_id: owner.id, role: 'member' }),
      await statusOf(admin, 'DELETE', `${members}/${owner.id}`),
      await statusOf(admin, 'POST', '/auth/mint', { email: owner.email, org_id: org.id }),
    ]).toEqual([403, 403, 403, 403]);
  });
});

it("a project's admin can't mint a token in the name of the org's owner", async () => {
  const [owner, admin] = [
    await addPerson(api, org, 'owner'),
    await addPerson(api, project, 'admin'),
  ];
  const request = { email: owner.email, project_id: project.id };
  expect(await statusOf(admin, 'POST', '/auth/mint', request)).toBe(403);
});

it('what an org has given ends when it takes that back, and stays ended if they return', async () => {
  const [admin, email, key] = [await addPerson(api, org, 'admin'), newEmail(), nostrHolder()];
  const mint = async () =>
    plane.as((await admin.post('/auth/mint', { email, org_id: org.id })).access_token);
  const first = await mint();
  const { user_id } = await admin.post('/auth/identities', { email, public_key: key.publicKey });
  const byKey = await signIn(api, key, { email });

  await admin.delete(`${members}/${user_id}/tokens`);
  const second = await mint();
  const working = () =>
    Promise.all([first, second, byKey].map((one) => statusOf(one, 'GET', members)));
  expect(await working()).toEqual([401, 200, 200]);

  await admin.delete(`${members}/${user_id}`);
  await admin.post(members, { email, role: 'member' });
  expect(await working()).toEqual([401, 401, 401]);
  expect((await trySignIn(api, key, { email })).status).toBe(401);
});

it("taking back a member's tokens also ends those that an administrator has minted", async () => {
  const [admin, person] = [await addPerson(api, org, 'admin'), await addPerson(api, org)];
  await admin.delete(`${members}/${person.id}/tokens`);
  expect(await statusOf(person, 'GET', '/auth/me')).toBe(401);
});

it("a token that a project's admin has minted adds no key that would outlast it", async () => {
  const admin = await addPerson(api, project, 'admin');
  const minted = await admin.post('/auth/mint', { email: newEmail(), project_id: project.id });
  const answer = await plane
    .as(minted.access_token)
    .request('POST', '/auth/identities', { public_key: nostrHolder().publicKey });
  expect(answer).toMatchObject(refused(403, 'outlast'));
});

it("someone in one project can leave with the org's key, but an owner can't with an admin's", async () => {
  const admin = await addPerson(api, org, 'admin');
  const [guest, rising] = [await addPerson(api, project), await addPerson(api, org)];
  await addPerson(api, org, 'owner');
  const sessions = [];
  for (const { email } of [guest, rising]) {
    const key = nostrHolder();
    await admin.post('/auth/identities', { email, public_key: key.publicKey });
    sessions.push(await signIn(api, key, { email }));
  }
  await api.post(members, { user_id: rising.id, role: 'owner' });

  const answers = sessions.map((one) => statusOf(one, 'POST', `/orgs/${org.id}/leave`));
  expect(await Promise.all(answers)).toEqual([204, 403]);
});

describe('the last owner', () => {
  it('can be neither removed nor lowered, even by an administrator', async () => {
    const { id } = await addPerson(api, org, 'owner');

    expect(await api.request('DELETE', `${members}/${id}`)).toMatchObject(refused(409, 'last'));
    const lowering = await api.request('POST', members, { user_id: id, role: 'admin' });
    expect(lowering).toMatchObject(refused(409, 'last owner'));
  });

  it('stays when two owners remove each other at once', async () => {
    const [one, other] = [await addPerson(api, org, 'owner'), await addPerson(api, org, 'owner')];

    await Promise.all([
      one.request('DELETE', `${members}/${other.id}`),
      other.request('DELETE', `${members}/${one.id}`),
    ]);

    expect((await api.get(members)).data).toMatchObject([{ role: 'owner' }]);
  });
});

describe('someone from another org', () => {
  let stranger;
  let admin;
  beforeEach(async () => {
    stranger = await addPerson(api, await addOrg(api), 'owner');
    await stranger.patch('/users/me', { display_name: 'Known' });
    admin = await addPerson(api, org, 'admin');
  });

  it('is added like an address that nobody has, with nothing of their account shown', async () => {
    const add = (email) => admin.post(members, { email, role: 'member' });
    const [known, unknown] = [await add(stranger.email.toUpperCase()), await add(newEmail())];

    expect(known).toMatchObject({ user_id: stranger.id, display_name: null });
    expect(Object.keys(known)).toEqual(Object.keys(unknown));
  });

  it('is not shown to exist by a key that this org registers for them', async () => {
    const [own, planted, { email }] = [nostrHolder(), nostrHolder(), stranger];
    await stranger.post('/auth/identities', { public_key: own.publicKey, label: 'Private' });
    await admin.post(members, { email, role: 'member' });
    for (const { publicKey } of [own, planted])
      await admin.post('/auth/identities', { email, public_key: publicKey, label: 'Ours' });
    await signIn(api, planted, { email });

    const asGiven = { label: 'Ours', limits: [{ org_id: org.id, role: 'admin' }] };
    const { data } = await admin.get(`/auth/identities?email=${email}`);
    expect(data).toMatchObject([asGiven, asGiven]);
    expect(JSON.stringify(await admin.get(members))).not.toContain('Known');

    await admin.delete(`/auth/identities/${data[0].id}?email=${email}`);
    expect((await signIn(api, own, { email })).me.limits).toBeNull();
    expect(JSON.stringify(await admin.get(members))).toContain('Known');
  });

  it("keeps room for other orgs' keys when this one fills its own, and can leave", async () => {
    const { email } = stranger;
    const add = (by) =>
      by.request('POST', '/auth/identities', { email, public_key: nostrHolder().publicKey });
    const other = await addOrg(api);
    const otherAdmin = await addPerson(api, other, 'admin');
    await admin.post(members, { email, role: 'member' });
    await otherAdmin.post(`/orgs/${other.id}/members`, { email, role: 'member' });
    for (const by of times(30, () => admin)) await add(by);

    expect([(await add(admin)).status, (await add(otherAdmin)).status]).toEqual([409, 200]);

    await stranger.post(`/orgs/${org.id}/leave`);
    expect(idsOf((await stranger.get('/orgs')).data)).not.toContain(org.id);
    expect((await stranger.get('/auth/identities')).data).toHaveLength(1);
  });

  it("can't be impersonated with a token that this org mints for their address", async () => {
    await api.patch(`/users/${stranger.id}`, { is_admin: true });
    const minted = await admin.post('/auth/mint', { email: stranger.email, org_id: org.id });
    const posing = plane.as(minted.access_token);

    expect(idsOf((await posing.get('/orgs')).data)).toEqual([org.id]);
    expect(await posing.get('/auth/me')).toMatchObject({
      is_admin: false,
      memberships: [{ org_id: org.id }],
    });
    for (const path of ['/users/me', '/users/me/secrets', '/system/users'])
      expect(await statusOf(posing, 'GET', path), path).toBe(403);
    expect(await statusOf(posing, 'POST', '/auth/logout', { all: true })).toBe(403);
  });
});

it("a token that an admin has minted does not rise with its user to an owner's rights", async () => {
  const admin = await addPerson(api, org, 'admin');
  const minted = await admin.post('/auth/mint', { email: newEmail(), org_id: org.id });
  await api.post(members, { user_id: minted.user_id, role: 'owner' });

  expect(await statusOf(plane.as(minted.access_token), 'DELETE', `/orgs/${org.id}`)).toBe(403);
});

it('a user who makes an org owns it, if the deployment lets them, whoever has its name', async () => {
  const person = await addPerson(api, org);
  const taken = await addOrg(api);
  const create = () => person.request('POST', '/orgs', { name: taken.name });
  const allow = (users_may_create_orgs) =>
    api.patch('/api/config', { access: { users_may_create_orgs } });

  await allow(false);
  expect((await create()).status).toBe(403);
  await allow(true);
  const { body } = await create();

  expect((await person.get(`/orgs/${body.id}/members`)).data).toMatchObject([
    { user_id: person.id, role: 'owner' },
  ]);
});

it.each(['/srv/theirs', 'file:///srv/theirs'])(
  "an org's owner can't point a project at the path %s",
  async (repo_url) => {
    const owner = await addPerson(api, org, 'owner');
    const answers = [
      await owner.request('POST', '/projects', { org_id: org.id, name: 'New', repo_url }),
      await owner.request('POST', '/projects/ensure', {
        org_id: org.id,
        name: project.name,
        repo_url,
      }),
      await owner.request('PATCH', `/projects/${project.id}`, { repo_url }),
    ];
    for (const answer of answers) expect(answer).toMatchObject(refused(403, 'repo_url'));
  },
);

it('an address with a letter that only looks like ASCII is refused', async () => {
  const answer = await api.request('POST', members, {
    email: '\u212Aim@example.com',
    role: 'member',
  });
  expect(answer).toMatchObject(refused(400, 'email'));
});

it('an administrator can make an org for someone else to own', async () => {
  const person = await addPerson(api, org);
  const made = await addOrg(api, { owner_user_id: person.id });
  expect(await person.get(`/auth/me?org_id=${made.id}`)).toMatchObject({ role: 'owner' });
});
