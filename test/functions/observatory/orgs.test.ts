import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { startControlPlane } from '../../support/control-plane.ts';
import { addOrg, idsOf, refusal, times } from './fixtures.ts';

let plane;
let api;

beforeAll(async () => {
  plane = await startControlPlane();
  api = plane.api;
});
afterAll(() => plane.stop());

describe('creating an org', () => {
  it('gives it an id and a slug, and can be read back', async () => {
    const { status, body } = await api.request('POST', '/orgs', { name: '  Acme Rockets ' });
    expect(status).toBe(201);
    expect(body).toMatchObject({ name: 'Acme Rockets', slug: 'acmerockets', deleted: false });
    expect(body.id).toMatch(/^org_[0-9a-f]{20}$/);
    expect(await api.get(`/orgs/${body.id}`)).toEqual(body);
  });

  it('refuses an id, a name or a slug that is taken', async () => {
    const org = await api.post('/orgs', { id: 'org_Taken', name: 'Taken', slug: 'mine' });
    expect(org).toMatchObject({ id: 'org_Taken', slug: 'mine' });
    const create = (fields) => api.request('POST', '/orgs', { name: 'Free', ...fields });
    expect(await create({ id: 'org_Taken' })).toMatchObject(refusal(409, 'id'));
    expect(await create({ name: 'TAKEN' })).toMatchObject(refusal(409, 'name'));
    expect(await create({ slug: 'mine' })).toMatchObject(refusal(409, 'slug'));
    expect((await api.get('/orgs?name=Free')).data).toEqual([]);
  });

  it('lets one of several that race for a name have it', async () => {
    const answers = await Promise.all(
      times(5, () => api.request('POST', '/orgs', { name: 'Contested' })),
    );
    expect(answers.map(({ status }) => status).sort()).toEqual([201, 409, 409, 409, 409]);
  });

  it('takes a name of full length that grows when it is normalized', async () => {
    const name = '\u{1D160}'.repeat(200);
    const org = await api.post('/orgs', { name });
    expect(await api.post('/orgs/ensure', { name })).toEqual(org);
  });
});

describe('ensuring an org', () => {
  it('creates it once, and then finds it by name in any case, or by id', async () => {
    const first = await api.request('POST', '/orgs/ensure', { name: 'Ensured' });
    expect(first.status).toBe(200);
    expect(await api.post('/orgs/ensure', { name: 'ENSURED' })).toEqual(first.body);
    expect(await api.post('/orgs/ensure', { id: first.body.id, name: 'Else' })).toEqual(first.body);
  });

  it.each([{ name: 'Crowd' }, { name: 'Throng', slug: 'throng' }, { name: 'Mob', id: 'org_mob' }])(
    'gives the same org to all who ask at once for %j',
    async (request) => {
      const orgs = await Promise.all(times(8, () => api.post('/orgs/ensure', request)));
      expect(new Set(idsOf(orgs)).size).toBe(1);
      expect((await api.get(`/orgs?name=${request.name}`)).data).toHaveLength(1);
    },
  );

  it('finds an org that was made between its look at the name and its look at the slug', async () => {
    const request = { name: 'Overtaken', slug: 'overtaken' };
    const { table } = plane.contexts.observatory;
    const get = table.get.bind(table);
    let winner;
    using _ = vi.spyOn(table, 'get').mockImplementationOnce(async (...query) => {
      const nobody = await get(...query);
      winner = await api.post('/orgs/ensure', request);
      return nobody;
    });
    expect(await api.post('/orgs/ensure', request)).toEqual(winner);
  });
});

describe('renaming an org', () => {
  it('keeps its slug, and frees its old name', async () => {
    const org = await addOrg(api, { name: 'Before' });
    const renamed = await api.patch(`/orgs/${org.id}`, { name: 'After' });
    expect(renamed).toMatchObject({ id: org.id, name: 'After', slug: 'before' });
    expect((await api.post('/orgs/ensure', { name: 'after' })).id).toBe(org.id);
    expect((await api.post('/orgs/ensure', { name: 'Before' })).id).not.toBe(org.id);
  });

  it("may change the case of its own name, and may not take another's", async () => {
    const [org, other] = [await addOrg(api, { name: 'lower' }), await addOrg(api)];
    expect((await api.patch(`/orgs/${org.id}`, { name: 'LOWER' })).name).toBe('LOWER');
    const answer = await api.request('PATCH', `/orgs/${other.id}`, { name: 'Lower' });
    expect(answer).toMatchObject(refusal(409, 'name'));
  });
});

describe("an org's slug", () => {
  it('serves wherever its id does, and what it makes is stored by id', async () => {
    const { id, slug } = await addOrg(api, { name: 'Slugged' });
    expect(await api.patch(`/orgs/${slug}`, { name: 'SLUGGED' })).toMatchObject({ id });
    await api.patch(`/orgs/${slug}`, { name: 'Reslugged' });
    expect(await api.post('/orgs/ensure', { name: 'Reslugged' })).toMatchObject({ id });

    await api.post(`/orgs/${slug}/secrets`, { key: 'KEY', value: 'value' });
    expect((await api.get(`/orgs/${id}/secrets`)).data).toMatchObject([{ scope_id: id }]);

    const request = { org_id: slug, name: 'Shop' };
    const project = await api.post('/projects/ensure', request);
    expect(project.org_id).toBe(id);
    expect(await api.post('/projects/ensure', request)).toEqual(project);
    const again = { ...request, repo_url: 'https://git.invalid/a' };
    expect(await api.request('POST', '/projects', again)).toMatchObject(refusal(409, 'name'));
    expect((await api.get(`/projects?org_id=${slug}`)).data).toEqual([project]);
    expect((await api.get(`/jobs?org_id=${slug}`)).jobs).toEqual([]);
  });
});

describe('listing orgs', () => {
  it('gives each once over its pages, oldest first', async () => {
    for (let count = 0; count < 5; count++) await addOrg(api);
    const all = (await api.get('/orgs?limit=200')).data;
    const paged = [];
    for (let more = true; more; ) {
      const { data, pagination } = await api.get(`/orgs?limit=2&offset=${paged.length}`);
      expect(pagination).toMatchObject({ limit: 2, offset: paged.length, count: data.length });
      paged.push(...data);
      more = pagination.has_more;
    }
    expect(paged).toEqual(all);
    const made = all.map(({ created_at }) => created_at);
    expect(made).toEqual(made.toSorted());
  });

  it('finds a name however its case and accents were typed', async () => {
    const org = await addOrg(api, { name: 'Caf\u00e9' });
    const { data } = await api.get(`/orgs?name=${encodeURIComponent('CAFE\u0301')}`);
    expect(data).toEqual([org]);
  });
});
