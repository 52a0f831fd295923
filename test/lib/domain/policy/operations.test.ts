import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { membershipsByOrg } from '../../../../lib/domain/members/store.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { addPerson, addPrincipal } from '../../../support/people.ts';
import { addOrg, files, naming, refusal } from './fixtures.ts';

let plane;
let admin;
let org;
let at;

beforeAll(async () => {
  plane = await startControlPlane();
  admin = plane.api;
  org = await addOrg(admin);
  ({ at } = org);
});
afterAll(() => plane.stop());

const rename = async (who, { id } = org.project) =>
  (await who.request('PATCH', `/projects/${id}`, { name: `name of ${id}` })).status;
const ask = (who, verb, query) => who.request('GET', `${at}/${verb}?${new URLSearchParams(query)}`);
const verdict = async (who, query) => (await ask(who, 'can', query)).body.allowed;

describe('a binding', () => {
  it('takes effect, follows its role, and ends, each on the next request', async () => {
    const person = await org.person();
    expect(await rename(person)).toBe(403);
    const { id, role_id } = await org.give(person, ['projects:write']);
    expect(await rename(person)).toBe(200);
    await admin.patch(`${at}/roles/${role_id}`, { permissions: ['audit:read'] });
    expect(await rename(person)).toBe(403);
    await admin.patch(`${at}/roles/${role_id}`, { permissions: ['projects:write'] });
    expect(await rename(person)).toBe(200);
    await admin.delete(`${at}/bindings/${id}`);
    expect(await rename(person)).toBe(403);
  });

  it('to a group counts for its members, in its project alone, until the group goes', async () => {
    const [group, service] = [await org.group(), await addPrincipal(admin, org, ['orgs:read'])];
    const binding = await org.give(group, ['projects:write'], { project_id: org.project.slug });
    await org.join(group, service);
    expect(await rename(service)).toBe(200);
    expect(await rename(service, await org.addProject('second'))).toBe(403);
    await admin.delete(`${at}/groups/${group.slug}/members/service_principal/${service.id}`);
    expect(await rename(service)).toBe(403);
    await org.join(group, service);
    await admin.delete(`${at}/groups/${group.slug}`);
    expect(await rename(service)).toBe(403);
    expect(await org.list('bindings')).not.toContainEqual(binding);
  });

  it('goes with its role', async () => {
    const person = await org.person();
    await admin.delete(`${at}/roles/${(await org.give(person, ['projects:write'])).role_name}`);
    expect(await org.list(`bindings?principal_id=${person.id}`)).toEqual([]);
  });

  it('is refused twice over, and where its scope or place would mean nothing', async () => {
    const group = await org.group();
    const { role_name } = await org.give(group, ['jobs:read']);
    const bind = (fields) =>
      admin.request('POST', `${at}/bindings`, { ...naming(group), role_name, ...fields });
    const { name } = await org.role(['jobs:read'], { scope: 'project' });
    expect(await bind({})).toEqual(refusal(409, 'already'));
    expect(await bind({ scope_json: files('/a') })).toEqual(
      refusal(400, 'scope_json: narrows only'),
    );
    expect(await bind({ role_name: name })).toEqual(refusal(400, 'project_id: is required'));
  });

  it('is not left for someone who leaves while the first change of an org is made', async () => {
    const fresh = await addOrg(admin);
    const person = await fresh.person();
    const { table } = plane.contexts.observatory;
    const list = table.list.bind(table);
    const spy = vi.spyOn(table, 'list').mockImplementation(async (type, ...rest) => {
      const rows = await list(type, ...rest);
      if (type !== membershipsByOrg) return rows;
      spy.mockRestore();
      await admin.delete(`/orgs/${fresh.id}/members/${person.id}`);
      return rows;
    });
    const access = { groups: { team: { members: [{ type: 'user', id: person.id }] } } };
    const answer = await admin.request('POST', `${fresh.at}/sync`, { version: 2, access });
    expect(answer).toEqual(refusal(404, 'no member'));
    expect(await fresh.list('groups')).toEqual([]);
  });
});

it("a group's slug is made from its name, and is its own", async () => {
  expect((await org.group('Équipe de Nuit!')).slug).toBe('equipe-de-nuit');
  const taken = { slug: 'equipe-de-nuit' };
  const other = `${at}/groups/${(await org.group()).id}`;
  expect(await admin.request('PATCH', other, taken)).toEqual(refusal(409, 'slug: '));
  expect(await admin.request('POST', `${at}/groups`, { name: '夜' })).toEqual(
    refusal(400, 'slug: '),
  );
});

it("what is another org's is answered as what does not exist, also to one who sees both", async () => {
  const other = await addOrg(admin);
  const [stranger, service] = [await other.person(), await addPrincipal(admin, other)];
  const theirGroup = await other.group();
  const theirs = await other.give(theirGroup, ['jobs:read']);
  const [group, { name: role_name }] = [await org.group(), await org.role(['jobs:read'])];
  const own = { role_name, ...naming(group) };
  const aboutSubject = (id) => [
    ['POST', 'bindings', { role_name, ...naming({ id }) }],
    ['GET', `can?permission=jobs:read&${new URLSearchParams(naming({ id }))}`],
    ['GET', `bindings?${new URLSearchParams(naming({ id }))}`],
    ['GET', `principals/${Object.values(naming({ id })).join('/')}/memberships`],
  ];
  const aboutPrincipal = (id) => [
    ...aboutSubject(id),
    ['POST', `groups/${group.id}/members`, naming({ id })],
  ];
  const aboutProject = (id) => [
    ['POST', 'bindings', { ...own, project_id: id }],
    ['GET', `bindings?project_id=${id}`],
    ['GET', `explain?permission=jobs:read&project_id=${id}`],
  ];
  const cases = [
    [stranger.id, aboutPrincipal],
    [service.id, aboutPrincipal],
    [theirGroup.id, (id) => [...aboutSubject(id), ['DELETE', `groups/${id}`]]],
    [other.project.id, aboutProject],
    [theirs.role_id, (id) => [['DELETE', `roles/${id}`]]],
    [theirs.id, (id) => [['DELETE', `bindings/${id}`]]],
  ];
  for (const [id, requestsFor] of cases) {
    const answersFor = async (one) => {
      const sent = requestsFor(one).map(([method, path, body]) =>
        admin.request(method, `${at}/${path}`, body),
      );
      return JSON.parse(JSON.stringify(await Promise.all(sent)).replaceAll(one, 'ID'));
    };
    const answers = await answersFor(id);
    expect(new Set(answers.map(({ status }) => status)), id).toEqual(new Set([404]));
    expect(answers).toEqual(await answersFor(id.replace(/_.*/, '_none')));
  }
});

describe("one who may write access can't give or take what they don't hold", () => {
  let steward;
  let group;
  let binding;

  beforeAll(async () => {
    [steward, group] = [await org.person(), await org.group()];
    await org.give(steward, ['access:write', 'orgfs:read'], { scope_json: files('/pm') });
    await org.give(steward, ['projects:write'], { project_id: org.project.id });
    binding = await org.give(group, ['secrets:export']);
  });

  const send = (method, path, body) => steward.request(method, `${at}/${path}`, body);
  const bind = async (permissions, fields) =>
    send('POST', 'bindings', {
      role_name: (await org.role(permissions)).name,
      ...naming(steward),
      ...fields,
    });

  it('by a binding with more permissions, a wider place or a wider scope', async () => {
    expect(await bind(['secrets:export'])).toEqual(refusal(403, "can't grant secrets:export"));
    expect(await bind(['projects:write'])).toEqual(refusal(403, "don't hold it there"));
    expect(await bind(['orgfs:read'])).toEqual(refusal(403, 'narrower scope'));
    expect((await bind(['orgfs:read'], { scope_json: files('/pm-secret') })).status).toBe(403);
    expect((await bind(['orgfs:read'], { scope_json: files('/pm/a') })).status).toBe(201);
    expect((await bind(['projects:write'], { project_id: org.project.id })).status).toBe(201);
  });

  it('by widening a role that is bound', async () => {
    const { role_id } = (await bind(['jobs:read'])).body;
    const widen = (id, more) => send('PATCH', `roles/${id}`, { permissions: ['jobs:read', more] });
    expect(await widen(role_id, 'secrets:export')).toEqual(refusal(403, "can't grant"));
    expect((await widen(role_id, 'jobs:write')).status).toBe(200);
    expect((await widen((await org.role(['jobs:read'])).id, 'secrets:export')).status).toBe(200);
  });

  it('by joining a group that is bound', async () => {
    const join = ({ id }) => send('POST', `groups/${id}/members`, naming(steward));
    expect(await join(group)).toEqual(refusal(403, "can't grant secrets:export"));
    expect((await join(await org.group())).status).toBe(201);
  });

  it('by a sync that widens a scope or joins a group, of which nothing is then applied', async () => {
    const self = { type: 'user', id: steward.email };
    const file = (prefix, groups) => ({
      version: 2,
      access: {
        groups,
        roles: { synced: { permissions: ['orgfs:read'] } },
        bindings: [{ subject: self, roles: ['synced'], scope: files(prefix) }],
      },
    });
    expect((await send('POST', 'sync', file('/pm/a'))).status).toBe(200);
    const before = await org.state();
    const joining = file('/pm/b', { [group.slug]: { members: [self] } });
    expect(await send('POST', 'sync', file('/', { harmless: {} }))).toEqual(
      refusal(403, 'narrower'),
    );
    expect(await send('POST', 'sync', joining)).toEqual(refusal(403, "can't grant secrets:export"));
    expect(await org.state()).toEqual(before);
  });

  it('by a token for a service principal that is bound to a wider scope', async () => {
    const service = await addPrincipal(admin, org);
    const mint = async () => (await steward.request('POST', `${service.path}/tokens`, {})).status;
    await org.give(service, ['orgfs:read'], { scope_json: files('/pm/a') });
    expect(await mint()).toBe(201);
    await org.give(service, ['orgfs:read'], { scope_json: files('/eng') });
    expect(await mint()).toBe(403);
  });

  it('by removing a binding, a role, a group, a member or a permission', async () => {
    const { principal_id } = await org.join(group, await org.person());
    const answers = [
      await send('DELETE', `bindings/${binding.id}`),
      await send('DELETE', `roles/${binding.role_id}`),
      await send('DELETE', `groups/${group.id}`),
      await send('DELETE', `groups/${group.id}/members/user/${principal_id}`),
      await send('PATCH', `roles/${binding.role_id}`, { permissions: ['jobs:read'] }),
      await send('POST', 'sync', { version: 2, access: {}, prune: true }),
    ];
    expect(answers).toEqual(answers.map(() => refusal(403, "can't take away")));
  });
});

describe('can, explain and memberships', () => {
  let person;
  let group;

  beforeAll(async () => {
    [person, group] = [await org.person(), await org.group()];
    const scope_json = { orgfs: { allow_prefixes: ['/pm/**'], read_only_prefixes: ['/shared/'] } };
    await org.give(group, ['orgfs:read', 'orgfs:write', 'envdb:read'], { scope_json });
    await org.give(person, ['projects:write'], { project_id: org.project.id });
    await org.join(group, person);
  });

  it('agree with what a request meets', async () => {
    const guest = await addPerson(admin, org.project, 'admin');
    const service = await addPrincipal(admin, org, ['projects:write']);
    const question = { permission: 'projects:write', project_id: org.project.id };
    const found = [];
    for (const who of [
      person,
      guest,
      service,
      await org.person(),
      await addPrincipal(admin, org),
    ]) {
      const isLetIn = (await rename(who)) === 200;
      expect(await verdict(who, question)).toBe(isLetIn);
      expect(await verdict(admin, { ...question, ...naming(who) })).toBe(isLetIn);
      found.push(isLetIn);
    }
    expect(found).toEqual([true, true, true, false, false]);
    expect(await verdict(person, { permission: 'projects:write' })).toBe(false);
  });

  it("answer for the caller's own token, where that holds less than its user", async () => {
    const [owner, voucher] = [await org.person('owner'), await org.person('admin')];
    const { email } = await org.person();
    const minted = await voucher.post('/auth/mint', { email, org_id: org.id });
    await org.give({ id: minted.user_id }, ['orgs:delete']);
    const limited = plane.as(minted.access_token);
    expect(await verdict(limited, { permission: 'orgs:delete' })).toBe(false);
    expect((await limited.request('DELETE', `/orgs/${org.id}`)).status).toBe(403);
    expect(await verdict(owner, { permission: 'orgs:delete', principal_id: email })).toBe(true);
  });

  it.each([
    ['orgfs:write', '/pm/plan.md', 'ALLOWED', 'within the scope'],
    ['orgfs:read', '/shared/a', 'ALLOWED', 'within the scope'],
    ['orgfs:write', '/shared/a', 'DENIED', 'reading only'],
    ['orgfs:read', '/pm-secret', 'DENIED', 'outside the scope'],
    ['orgfs:read', '/pm/../eng', 'DENIED', 'not plain'],
    ['envdb:read', 'public', 'DENIED', 'nothing of envdb'],
  ])('say that %s on %s is %s: %s', async (permission, resource_id, result, reason) => {
    const { body } = await ask(person, 'explain', { permission, resource_id });
    const allowed = result === 'ALLOWED';
    expect(body).toMatchObject({
      result,
      resource: { scope_required: true, scope_matched: allowed },
    });
    expect(body.grants).toMatchObject([
      { source: 'member of the org', has_permission: false },
      {
        source: expect.stringContaining(group.slug),
        scope_reason: expect.stringContaining(reason),
      },
    ]);
    expect(await verdict(admin, { permission, resource_id, ...naming(group) })).toBe(allowed);
  });

  it('refuse a question whose parts disagree', async () => {
    const questions = [
      ['resource_id', { permission: 'jobs:read', resource_id: '/a' }],
      ['action', { permission: 'orgfs:read', action: 'write' }],
      ['resource_type', { permission: 'orgfs:read', resource_type: 'envdb' }],
    ];
    for (const [field, query] of questions)
      expect(await ask(person, 'can', query)).toEqual(refusal(400, `${field}: `));
  });

  it('list the groups, the bindings and the merged scopes', async () => {
    expect(await person.get(`${at}/principals/user/me/memberships`)).toMatchObject({
      principal_id: person.id,
      base: { org_role: 'member', project_roles: [], token_scopes: [] },
      groups: [{ id: group.id }],
      direct_bindings: [{ project_id: org.project.id }],
      effective_bindings: [
        { matched_via: 'group', matched_group_id: group.id },
        { matched_via: 'direct' },
      ],
      effective_permissions: expect.arrayContaining(['jobs:read', 'projects:write', 'orgfs:write']),
      effective_scopes: {
        orgfs: { allow_prefixes: ['/pm'], read_only_prefixes: ['/shared'] },
        envdb: { schemas: [], tables: [] },
      },
    });
  });

  it('tell a member nothing of others and a stranger nothing at all, and record both', async () => {
    const permission = 'jobs:read';
    const guest = await addPerson(admin, org.project);
    const about = (principal_id) => ask(person, 'can', { permission, principal_id });
    expect(await about(guest.id)).toEqual(refusal(403, 'access:read'));
    expect(await about('user_none')).toEqual(await about(guest.id));
    const unseen = { permission, project_id: (await org.addProject('unseen')).id };
    expect((await ask(guest, 'can', unseen)).status).toBe(404);
    const stranger = await (await addOrg(admin)).person();
    expect(await ask(stranger, 'can', { permission })).toEqual(refusal(404, 'there is no org'));

    expect((await org.audited('refusal')).map(({ actor }) => actor)).toContain(person.id);
    const { data } = await admin.get(`/api/activity?type=refusal&actor=${stranger.id}`);
    expect(data).toMatchObject([{ action: 'GET /orgs/{org_id}/access/can' }]);
  });
});

it('each change is in the audit log, with who made it, and a repeat is not', async () => {
  const fresh = await addOrg(admin);
  const [boss, group] = [await fresh.person('admin'), await fresh.group('Team')];
  await boss.post(`${fresh.at}/groups/team/members`, {
    principal_type: 'user',
    principal_id: boss.email.toUpperCase(),
  });
  await fresh.join(group, boss);
  const { role_name } = await fresh.give(group, ['orgfs:read'], { scope_json: files('/a') });
  await boss.patch(`${fresh.at}/groups/team`, { name: 'Crew' });
  await boss.delete(`${fresh.at}/roles/${role_name}`);
  const entries = await fresh.audited();
  expect(entries.map(({ action, actor }) => `${action} ${actor}`).toSorted()).toEqual([
    'binding.create user_admin',
    `binding.delete ${boss.id}`,
    'group.create user_admin',
    `group.update ${boss.id}`,
    `group_member.create ${boss.id}`,
    'role.create user_admin',
    `role.delete ${boss.id}`,
  ]);
  expect(entries.map(({ text }) => text)).toContain(
    `Add the binding of ${role_name} to the group team: scope ${JSON.stringify(files('/a'))}.`,
  );
});

it('changes that are made at once all count', async () => {
  const fresh = await addOrg(admin);
  await Promise.all(['a', 'b', 'c', 'd'].map((name) => fresh.group(name)));
  expect(await fresh.list('groups')).toHaveLength(4);
});
