import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../../../lib/domain/time.ts';
import { asJob } from '../../../support/people.ts';
import {
  fail,
  landAll,
  park,
  saveWork,
  succeed,
  syncedProject,
} from '../../../support/pretend-arm.ts';
import { refused, useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();
const secretRef = (key) => `\${secret.${key}}`;

/** Starts a job, and gives it with the API as its token opens it. */
async function running(fields = {}) {
  const job = await shop.add(fields);
  const claim = await shop.take();
  const api = await asJob(claim);
  const create = (asked = {}) =>
    api.request('POST', shop.jobsPath(), { description: 'true', phase: 'backlog', ...asked });
  const patch = (other, changes) => api.request('PATCH', `/jobs/${other.id}`, changes);
  return { job, claim, api, create, patch, read: () => api.request('GET', `/jobs/${job.id}`) };
}

const setSecret = (key) =>
  shop.api.post(`/projects/${shop.project.id}/secrets`, { key, value: `value-of-${key}` });

describe("a child that is made with a job's token", () => {
  it("has its maker's rights and author, and no caps of its own to escape by", async () => {
    const rights = { env_overrides: { NAME: 'x' }, review_required: 'human', priority: 3 };
    const hints = { timeout_seconds: 600, permission_policy: 'default' };
    const git = { branch: 'main', push: 'required' };
    const { job, claim, create } = await running({
      ...rights,
      git,
      hints: { ...hints, max_tokens: 1000 },
    });

    const { body: child } = await create();

    expect(child).toMatchObject({ ...rights, parent_id: job.id, harness: 'script' });
    expect([child.hints, child.actor_user_id]).toEqual([hints, job.actor_user_id]);
    expect([child.git.push, child.git.branch]).toEqual(['required', undefined]);
    expect((await create({ parent_id: null })).body.parent_id).toBe(job.id);
    expect((await create({ parent_id: child.id })).body.id).toBe(`${child.id}.1`);
    await fail(claim);
  });

  it('may have less than its maker, and is refused whatever is more', async () => {
    await setSecret('HELD');
    await setSecret('OTHER');
    const stranger = await shop.add({ phase: 'backlog' });
    const { claim, create } = await running({
      env_overrides: { A: secretRef('HELD') },
      hints: { timeout_seconds: 600 },
      git: { branch: 'topic', push: 'on_success' },
      review_required: 'human',
    });

    for (const [field, asked] of [
      ['parent_id', { parent_id: stranger.id }],
      ['harness', { harness: 'claude' }],
      ['harness', { harness: null }],
      ['env_overrides', { env_overrides: { A: `x${secretRef('OTHER')}` } }],
      ['hints.permission_policy', { hints: { permission_policy: 'yolo' } }],
      ['hints.timeout_seconds', { hints: { timeout_seconds: 601 } }],
      ['hints.timeout_seconds', { hints: { timeout_seconds: null } }],
      ['review_required', { review_required: 'none' }],
      ['priority', { priority: 1 }],
      ['git', { git: { land: true } }],
      ['git', { git: { branch: 'main', push: 'required' } }],
      ['workspace', { workspace: { mode: 'session', key: 'theirs' } }],
    ]) {
      expect(await create(asked), field).toMatchObject(refused(403, `${field}: `));
    }
    const less = {
      env_overrides: { B: secretRef('HELD') },
      hints: { permission_policy: 'never', timeout_seconds: 5 },
      git: { push: 'never' },
      priority: 4,
    };
    expect(await create(less)).toMatchObject({ status: 201, body: less });
    await fail(claim);
  });

  it("is a script if its maker is one by the manifest's default", async () => {
    Object.assign(shop, await syncedProject(shop.plane, { harness: 'script' }, shop));
    const { claim, create } = await running({ harness: null });
    expect(await create({ harness: 'codex' })).toMatchObject(refused(403, 'harness: '));
    expect((await create({ harness: 'script' })).status).toBe(201);
    await fail(claim);
  });

  it('gets no variable of its own from a maker that may only read', async () => {
    const { claim, create } = await running({ hints: { permission_policy: 'never' } });
    const env_overrides = { BASH_ENV: 'setup.sh' };
    expect(await create({ env_overrides })).toMatchObject(refused(403, 'env_overrides: '));
    expect((await create()).body.hints).toEqual({ permission_policy: 'never' });
    await fail(claim);
  });

  it.each([
    ['claude', true],
    ['script', false],
  ])("as the script of a %s job, counts as an agent's words: %s", async (harness, is_by_agent) => {
    await setSecret('ANTHROPIC_API_KEY');
    const { claim, create } = await running({ harness });
    await create({ harness: 'script', phase: 'ready' });
    await park(claim, { reason: 'jobs' });

    const child = await shop.take();

    expect(child.brief).toMatchObject({ harness: 'script', is_by_agent });
    await fail(child);
  });
});

describe("a job's token", () => {
  it('reads its own project and no other, and neither secrets nor internal routes', async () => {
    const neighbour = await shop.add({ phase: 'backlog' });
    const { org_id, repo_url } = shop.project;
    const project = await shop.api.post('/projects', { org_id, name: 'other', repo_url });
    const foreign = await shop.api.addJob(project, 'true', { phase: 'backlog' });
    const { claim, api } = await running();
    const statusOf = async (...request) => (await api.request(...request)).status;

    expect((await api.get('/projects')).data.map(({ id }) => id)).toEqual([shop.project.id]);
    expect((await api.get('/jobs')).jobs.map(({ id }) => id)).toContain(neighbour.id);
    expect(await statusOf('GET', `/jobs/${foreign.id}`)).toBe(404);
    expect(await statusOf('POST', `/projects/${project.id}/jobs`, { description: 'x' })).toBe(404);
    expect(await statusOf('GET', `/projects/${shop.project.id}/secrets`)).toBe(403);
    expect(await statusOf('POST', '/internal/lease/token')).toBe(403);
    await fail(claim);
  });

  it('changes only the labels and the like, of itself and its children', async () => {
    const stranger = await shop.add({ phase: 'backlog' });
    const { job, claim, api, create, patch } = await running();
    const { body: child } = await create();
    const changes = { title: 'New', labels: ['a'], assignee: 'kim', due_at: null };

    for (const own of [job, child]) {
      expect(await patch(own, changes)).toMatchObject({ status: 200, body: changes });
      for (const more of [{ hints: { max_tokens: null } }, { description: 'x' }, { priority: 0 }]) {
        expect(await patch(own, more)).toMatchObject(refused(403, `${Object.keys(more)}: `));
      }
    }
    expect((await patch(stranger, changes)).status).toBe(403);
    expect((await patch(job, { phase: 'cancelled' })).status).toBe(403);
    const submit = await api.request('POST', `/jobs/${job.id}/submit`, { summary: 'Done' });
    expect(submit.status).toBe(403);
    await fail(claim);
  });

  it('cancels a child, and can neither run it again nor rewrite why it ended', async () => {
    const { claim, create, patch } = await running();
    const { body: child } = await create();
    const cancel = { phase: 'cancelled', close_reason: 'Not needed' };

    expect(await patch(child, cancel)).toMatchObject({ status: 200, body: cancel });

    expect(await patch(child, { phase: 'ready' })).toMatchObject(refused(403, 'phase: '));
    expect(await patch(child, cancel)).toMatchObject(refused(403, 'close_reason: '));
    await fail(claim);
  });

  it('starts a child from the backlog, unless a person has given it more rights', async () => {
    const { job, claim, create, patch } = await running();
    const { body: own } = await create();
    const theirs = await shop.add({ parent_id: job.id, phase: 'backlog', git: { land: true } });

    expect((await patch(own, { phase: 'ready' })).body.phase).toBe('ready');
    expect(await patch(theirs, { phase: 'ready' })).toMatchObject(refused(403, 'phase: '));
    await shop.cancel(own);
    await fail(claim);
  });

  it('makes its own family wait, and no other job, and removes no dependency', async () => {
    const stranger = await shop.add({ phase: 'backlog' });
    const { job, claim, api, create } = await running();
    const { body: child } = await create();
    const depend = async (one, other) =>
      (await api.request('POST', `/jobs/${one.id}/dependencies`, { related_job_id: other.id }))
        .status;

    expect([await depend(job, child), await depend(child, stranger)]).toEqual([201, 201]);
    expect(await depend(stranger, job)).toBe(403);
    const looser = { related_job_id: child.id, relation_type: 'waits_for' };
    expect((await api.request('POST', `/jobs/${job.id}/dependencies`, looser)).status).toBe(403);
    expect((await claim.api.request('POST', '/internal/agent/depend', looser)).status).toBe(403);
    const removal = await api.request('DELETE', `/jobs/${job.id}/dependencies/${child.id}`);
    expect(removal.status).toBe(403);
    await fail(claim);
  });

  it.each([
    ['succeeds', ({ claim }) => succeed(claim)],
    ['is parked', ({ claim }) => park(claim, { reason: 'jobs' })],
    ['is cancelled', ({ job }) => shop.cancel(job)],
  ])('ends once its job %s', async (_, end) => {
    const run = await running();
    expect((await run.read()).status).toBe(200);
    await end(run);
    expect(await run.read()).toMatchObject(refused(401, 'attempt has ended'));
  });

  it('does not come back with the next attempt', async () => {
    const { job, claim, read } = await running();
    await fail(claim);
    await shop.patch(job, { phase: 'ready' });
    const next = await shop.take();

    expect((await read()).status).toBe(401);
    expect((await (await asJob(next)).get(`/jobs/${job.id}`)).attempt_count).toBe(2);
    await fail(next);
  });

  it('opens nothing for the landing of its work, where verify runs', async () => {
    const { job, claim } = await running({ git: { land: true } });
    await saveWork(claim);
    await succeed(claim);
    const lander = await shop.take();
    expect(lander.brief.kind).toBe('land');

    const { body } = await lander.api.request('POST', '/internal/lease/token');

    expect((await shop.plane.as(body.token).request('GET', `/jobs/${job.id}`)).status).toBe(401);
    await landAll(lander);
  });

  it('ends with a lease that has lapsed, before the brain has noticed', async () => {
    const { read } = await running();
    shop.plane.advance(30 * MINUTE);
    expect(await read()).toMatchObject(refused(401, 'attempt has ended'));
  });
});
