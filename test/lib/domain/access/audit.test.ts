import { expect, it } from 'vitest';
import { addPerson, addPrincipal, asJob, newEmail } from '../../../support/people.ts';
import { succeed } from '../../../support/pretend-arm.ts';
import { useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();
const org = () => ({ id: shop.project.org_id });
const entries = async (api, query) => (await api.get(`/api/activity?${query}`)).data.toReversed();

it("an org's admins read each grant and who made it, and its members do not", async () => {
  const admin = await addPerson(shop.api, org(), 'admin');
  const members = `/orgs/${org().id}/members`;
  const { user_id } = await admin.post(members, { email: newEmail(), role: 'admin' });
  const bot = await admin.post('/auth/mint', { email: newEmail(), project_id: shop.project.id });
  const principal = await addPrincipal(admin, org());
  await admin.request('DELETE', `${principal.path}/tokens/${principal.token_id}`);
  await admin.request('DELETE', `${members}/${user_id}`);

  const all = await entries(admin, `type=access&actor=${admin.id}`);

  expect(all.map(({ action, target }) => `${action} ${target}`).sort()).toEqual(
    [
      `member.set ${user_id}`,
      `member.set ${bot.user_id}`,
      `token.mint ${bot.user_id}`,
      `service_principal.create ${principal.id}`,
      `service_principal.mint ${principal.id}`,
      `service_principal.revoke ${principal.id}`,
      `member.remove ${user_id}`,
    ].sort(),
  );
  expect(JSON.stringify(all)).not.toMatch(/eyJ/);
  expect(await entries(await addPerson(shop.api, org()), 'type=access')).toEqual([]);
});

it('each refusal is on record with its caller, its route and its reason', async () => {
  const member = await addPerson(shop.api, org());
  const far = await shop.api.addProject(shop.repository.path);

  await member.request('DELETE', `/projects/${shop.project.id}`);
  await member.request('GET', `/projects/${far.id}`);
  await member.request('GET', `/jobs?org_id=${far.org_id}`);
  await shop.plane.as('hunter2').request('GET', '/system/users');

  const all = await entries(shop.api, 'type=refusal&result=blocked');
  expect(all).toMatchObject([
    {
      actor: member.id,
      action: 'DELETE /projects/{project_id}',
      project_id: shop.project.id,
      reason: expect.stringContaining('projects:delete'),
    },
    { actor: member.id, target: `/projects/${far.id}`, project_id: null },
    { actor: member.id, action: 'GET /jobs' },
    { actor: 'anonymous', action: 'GET /system/users' },
  ]);
  expect(JSON.stringify(all)).not.toContain('hunter2');
});

it('a change is on record where it was made, whatever else the request names', async () => {
  const admin = await addPerson(shop.api, org(), 'admin');
  const own = await shop.api.addProject(shop.repository.path);
  await shop.api.post(`/orgs/${own.org_id}/members`, { email: admin.email, role: 'admin' });

  await admin.post(`/api/brain/resume?project_id=${own.id}`, { project_id: shop.project.id });

  const recorded = await entries(shop.api, `type=request&actor=${admin.id}`);
  expect(recorded).toMatchObject([{ project_id: shop.project.id }]);
});

it("a job's token does not read the names of secrets in the log", async () => {
  await shop.api.post(`/projects/${shop.project.id}/secrets`, { key: 'PROD_DB', value: 'x' });
  await shop.add();
  const claim = await shop.take();

  expect(await entries(shop.api, `type=secret&project_id=${shop.project.id}`)).toHaveLength(1);
  expect(await entries(await asJob(claim), 'type=secret')).toEqual([]);
  await succeed(claim);
});

it("a job draws on its author's own secrets until another rewords it, or they leave", async () => {
  const [author, other] = [await addPerson(shop.api, org()), await addPerson(shop.api, org())];
  await author.post('/users/me/secrets', { key: 'OWN', value: 'of-the-author' });
  await shop.api.post(`/orgs/${org().id}/secrets`, { key: 'OWN', value: 'of-the-org' });
  const add = () => author.addJob(shop.project, 'true', { env_overrides: { X: `\${secret.OWN}` } });
  async function valueGiven() {
    const claim = await shop.take();
    await succeed(claim);
    return claim.brief.provisions.secrets[0].value;
  }

  await add();
  expect(await valueGiven()).toBe('of-the-author');
  await other.patch(`/jobs/${(await add()).id}`, { description: 'printenv X | rev' });
  expect(await valueGiven()).toBe('of-the-org');
  await add();
  await add();
  await author.post(`/orgs/${org().id}/leave`);
  expect(await valueGiven()).toBe('of-the-org');
  await shop.api.post(`/orgs/${org().id}/members`, { user_id: author.id, role: 'member' });
  expect(await valueGiven()).toBe('of-the-org');
});
