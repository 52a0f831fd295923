import { describe, expect, it } from 'vitest';
import { addPerson, addPrincipal, asJob } from '../../../support/people.ts';
import { report } from '../../../support/pretend-arm.ts';
import { idsOf, useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();
const deletions = () =>
  shop.plane.calls.filter(({ action }) => action === 'secretsmanager:DeleteSecret').length;

describe.each([
  ['a project', () => `/projects/${shop.project.id}`, 1],
  ['an org', () => `/orgs/${shop.project.org_id}`, 2],
])('deleting %s', (_what, path, secretCount) => {
  it('stops the jobs that run, cancels those that wait, and takes no more', async () => {
    const running = await shop.add();
    const claim = await shop.take();
    const inJob = await asJob(claim);
    const jobs = [running, await shop.add(), await shop.add({ phase: 'backlog' })];

    await shop.api.request('DELETE', path());
    const adding = { description: 'x' };
    expect((await shop.api.request('POST', shop.jobsPath(), adding)).status).toBe(404);
    await shop.cycle();

    const { commands } = await claim.api.post('/internal/lease/heartbeat', {});
    expect(commands).toMatchObject([{ type: 'cancel' }]);
    expect((await inJob.request('GET', '/auth/me')).status).toBe(401);
    await report(claim, { outcome: 'interrupted' });
    expect(await shop.take()).toBeNull();
    expect(await shop.statesOf(...jobs)).toEqual(['cancelled', 'cancelled', 'cancelled']);
  });

  it('removes its secrets from the vault', async () => {
    for (const scope of [`/projects/${shop.project.id}`, `/orgs/${shop.project.org_id}`])
      await shop.api.post(`${scope}/secrets`, { key: 'KEY', value: 'x' });
    const before = deletions();

    await shop.api.request('DELETE', path());

    expect(deletions() - before).toBe(secretCount);
    await shop.cycle();
    expect(deletions() - before).toBe(secretCount);
  });

  it('hides it from its members, keeps its log for administrators, and frees its name', async () => {
    const { id, org_id, name } = shop.project;
    const owner = await addPerson(shop.api, { id: org_id }, 'owner');
    const job = await shop.add({ phase: 'backlog' });
    const org = await owner.get(`/orgs/${org_id}`);

    expect((await owner.request('DELETE', path())).status).toBe(204);

    expect((await owner.request('GET', `/jobs/${job.id}`)).status).toBe(404);
    expect((await owner.get('/projects')).data).toEqual([]);
    expect(await shop.api.get(`${path()}?include_deleted=true`)).toMatchObject({ deleted: true });
    expect((await shop.api.get(`/api/activity?project_id=${id}`)).data).not.toEqual([]);
    const stillSeen = idsOf((await owner.get('/projects?include_deleted=true')).data);
    expect(stillSeen).toEqual(path().startsWith('/orgs') ? [] : [id]);
    const home = await shop.api.post('/orgs/ensure', { name: org.name });
    const again = await shop.api.post('/projects/ensure', { org_id: home.id, name });
    expect(again.id).not.toBe(id);
  });
});

it("deleting an org ends its service principals' tokens", async () => {
  const principal = await addPrincipal(shop.api, { id: shop.project.org_id });
  await shop.api.patch(`/orgs/${shop.project.org_id}`, { deleted: true });
  expect((await principal.request('GET', '/auth/me')).status).toBe(401);
});
