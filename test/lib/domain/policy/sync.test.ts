import { existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { readYaml } from '../../../../lib/domain/input/yaml.ts';
import { AccessFile } from '../../../../lib/domain/policy/file.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { addPrincipal } from '../../../support/people.ts';
import { addOrg, files, OWN_FILE, refusal } from './fixtures.ts';

const SAMPLE = new URL(
  '../../../../../shared/samples/eve-fullstack/.eve/access.yaml',
  import.meta.url,
);

let plane;
let admin;

beforeAll(async () => {
  plane = await startControlPlane();
  admin = plane.api;
});
afterAll(() => plane.stop());

const read = (path) => readYaml('access.yaml', readFileSync(path), AccessFile);
const send = (org, verb, access, more) =>
  admin.request('POST', `${org.at}/${verb}`, { version: 2, access, ...more });
const sync = (org, access, more) => admin.post(`${org.at}/sync`, { version: 2, access, ...more });
const summary = (changes) => changes.map(({ action, kind }) => `${action} ${kind}`);
const user = (id) => ({ type: 'user', id });

async function expectSyncsOnce(path, count) {
  const org = await addOrg(admin);
  const boss = await org.person('admin');
  const plan = await boss.post(`${org.at}/plan`, read(path));
  expect(plan.changes).toHaveLength(count);
  expect(await org.state()).toEqual([[], [], []]);
  expect(await boss.post(`${org.at}/sync`, { ...read(path), digest: plan.digest })).toEqual(plan);

  const state = await org.state();
  for (const verb of ['plan', 'sync']) {
    const again = await boss.post(`${org.at}/${verb}`, { ...read(path), prune: true });
    expect(again).toMatchObject({ changes: [], undeclared: [] });
  }
  expect(await org.state()).toEqual(state);
  expect(await org.audited()).toHaveLength(count);
  return org;
}

it('a file syncs as it was planned, and a second sync plans no change', async () => {
  await expectSyncsOnce(OWN_FILE, 6);
});

it.skipIf(!existsSync(SAMPLE))("Eve's sample does too, and opens what it says", async () => {
  const org = await expectSyncsOnce(SAMPLE, 6);
  const person = await org.person();
  await org.join({ id: 'pm-team' }, person);
  const can = async (path) =>
    (await person.get(`${org.at}/can?permission=orgdocs:write&resource_id=${path}`)).allowed;
  expect([await can('/groups/pm/plan.md'), await can('/groups/eng/plan.md')]).toEqual([
    true,
    false,
  ]);
});

it('a scope that the file narrows is narrowed in place, with no pruning', async () => {
  const org = await addOrg(admin);
  const { email } = await org.person();
  const access = (scope) => ({
    roles: { reader: { permissions: ['orgfs:read'] } },
    bindings: [{ subject: user(email), roles: ['reader'], project_id: org.project.slug, scope }],
  });
  await sync(org, access(undefined));
  expect(summary((await sync(org, access(files('/a')))).changes)).toEqual(['update binding']);
  expect(await org.list('bindings')).toMatchObject([
    { project_id: org.project.id, scope_json: files('/a') },
  ]);
});

it('what is not declared goes only by pruning, and a group with no list keeps its members', async () => {
  const org = await addOrg(admin);
  const [person, service] = [await org.person(), await addPrincipal(admin, org)];
  for (const name of ['listed', 'unlisted', 'extra']) await org.join(await org.group(name), person);
  await org.give(person, ['audit:read']);
  const members = [{ type: 'service_principal', id: service.id }];
  const access = { groups: { listed: { members }, unlisted: null } };

  const kept = await sync(org, access);
  expect(summary(kept.changes)).toEqual(['create group_member']);
  const pruned = await sync(org, access, { prune: true });
  expect(pruned.changes).toEqual(kept.undeclared);
  expect(await org.state()).toMatchObject([[], [{ slug: 'listed' }, { slug: 'unlisted' }], []]);
  expect(await org.list('groups/listed/members')).toMatchObject([{ principal_id: service.id }]);
  expect(await org.list('groups/unlisted/members')).toMatchObject([{ principal_id: person.id }]);
});

it('a file with one mistake changes nothing', async () => {
  const [org, other] = [await addOrg(admin), await addOrg(admin)];
  const [person, stranger] = [await org.person(), await other.person()];
  const { role_name } = await org.give(person, ['jobs:read']);
  const [state, log] = [await org.state(), await org.audited()];
  const { access } = read(OWN_FILE);
  const own = { subject: user(person.id), roles: ['auditor'] };
  const withBindings = (...more) => ({ ...access, bindings: [...access.bindings, ...more] });
  const narrowed = { [role_name]: { scope: 'project', permissions: ['jobs:read'] } };
  const mistakes = [
    [withBindings({ ...own, roles: ['none'] }), 400, 'access.bindings.2.roles.0: '],
    [
      withBindings({ ...own, subject: user(stranger.email) }),
      404,
      'access.bindings.2.subject.id: ',
    ],
    [withBindings({ ...own, project_id: other.project.id }), 404, 'access.bindings.2.project_id: '],
    [withBindings(own, { ...own, subject: user(person.email) }), 400, 'twice'],
    [{ ...access, roles: { ...access.roles, ...narrowed } }, 409, 'in the whole org'],
  ];
  for (const [wrong, status, words] of mistakes)
    expect(await send(org, 'sync', wrong)).toEqual(refusal(status, words));
  expect([await org.state(), await org.audited()]).toEqual([state, log]);
});

it('a plan that has gone stale is not applied', async () => {
  const org = await addOrg(admin);
  const { digest } = (await send(org, 'plan', {}, { prune: true })).body;
  await org.group();
  expect(await send(org, 'sync', {}, { prune: true, digest })).toEqual(
    refusal(409, 'Plan it again'),
  );
  expect(await org.list('groups')).toHaveLength(1);
});

it('the largest policy fits its row and is audited whole, and anything more is refused', async () => {
  const org = await addOrg(admin);
  const boss = await org.person('admin');
  const services = `/orgs/${org.id}/service-principals`;
  const members = [];
  for (let n = 0; n < 10; n++) {
    members.push({
      type: 'service_principal',
      id: (await admin.post(services, { name: `s${n}` })).id,
    });
  }
  const names = Array.from({ length: 100 }, (_, n) => `name-${n}`);
  const access = (scope) => ({
    groups: Object.fromEntries(names.map((name) => [name, { members }])),
    roles: Object.fromEntries(names.map((name) => [name, { permissions: ['orgfs:read'] }])),
    bindings: names.map((id) => ({
      subject: { type: 'group', id },
      roles: names.slice(0, 5),
      scope,
    })),
  });
  const long = access(files(`/${'x'.repeat(200)}`));
  expect(await send(org, 'sync', long)).toEqual(refusal(409, '350 KB'));

  const { changes } = await boss.post(`${org.at}/sync`, {
    version: 2,
    access: access(files('/groups/a')),
  });
  const lines = (await org.audited()).flatMap(({ text }) => text.split('\n'));
  expect(changes).toHaveLength(1700);
  expect(lines.toSorted()).toEqual(changes.map(({ text }) => text).toSorted());

  const self = { principal_type: 'user', principal_id: boss.id };
  const extras = [
    ['roles', { name: 'more', permissions: ['jobs:read'] }, '100 roles'],
    ['groups', { name: 'more' }, '100 groups'],
    ['groups/name-0/members', self, '1000 group members'],
    ['bindings', { ...self, role_name: 'name-0' }, '500 bindings'],
  ];
  for (const [path, body, limit] of extras)
    expect(await admin.request('POST', `${org.at}/${path}`, body)).toEqual(refusal(409, limit));
});
