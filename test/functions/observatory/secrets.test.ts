import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { environmentOf } from '../../../lib/domain/secrets/provisions.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { flagCall, succeed, syncedProject, takeWork } from '../../support/pretend-arm.ts';
import { addBareProject, fillPath, operationsOf, refusal, times } from './fixtures.ts';

const SCOPES = ['project', 'user', 'org', 'system'];
/** These want ids of their own, and lead to no job and no secret. */
const ABOUT_PEOPLE = /^\/(auth|admin)\/|\/(access|members|service-principals)\/|\{user_id\}$/;

let plane;
let api;
let project;
let arm;
let paths;

beforeAll(async () => {
  plane = await startControlPlane();
  api = plane.api;
  ({ project, arm } = await syncedProject(plane));
  paths = {
    project: `/projects/${project.id}/secrets`,
    user: '/users/me/secrets',
    org: `/orgs/${project.org_id}/secrets`,
    system: '/system/secrets',
  };
});
afterAll(() => plane.stop());

const set = (key, value, scope = 'project') => api.post(paths[scope], { key, value });
const addJobUsing = (key) =>
  api.addJob(project, 'true', { env_overrides: { VALUE: `\${secret.${key}}` } });

/** What a job that asks for the secret is given. */
async function valueGiven(key) {
  await addJobUsing(key);
  const claim = await takeWork(plane, arm, project);
  await succeed(claim);
  return environmentOf(claim.brief.provisions, '').VALUE;
}

describe.each(SCOPES)('in the %s scope', (scope) => {
  it('a secret is set, listed, shown masked and deleted', async () => {
    const path = `${paths[scope]}/ROUND_TRIP`;
    const value = 'ab-the-hidden-middle-yz';
    const { status, body } = await api.request('POST', paths[scope], { key: 'ROUND_TRIP', value });
    expect(status).toBe(201);
    expect(body).toMatchObject({ key: 'ROUND_TRIP', scope_type: scope, type: 'env_var' });
    expect((await api.get(paths[scope])).data).toEqual([body]);
    expect(await api.get(path)).toEqual({ ...body, masked_value: 'ab****yz' });

    const changed = await api.patch(path, { value: 'short', type: 'file' });
    expect(changed).toMatchObject({ id: body.id, type: 'file' });
    expect((await api.get(path)).masked_value).toBe('****');

    expect((await api.request('DELETE', path)).status).toBe(204);
    expect(await api.request('PATCH', path, { value })).toMatchObject(refusal(404, 'key'));
    expect((await api.get(paths[scope])).data).toEqual([]);
    expect(await api.request('GET', path)).toMatchObject(refusal(404, 'key'));
    expect(await api.request('DELETE', path)).toMatchObject(refusal(404, 'key'));
  });
});

describe('a secret', () => {
  it('keeps its id when it gets a new value', async () => {
    const first = await set('CHANGING', 'one');
    const second = await set('CHANGING', 'two');
    expect(second).toMatchObject({ id: first.id, created_at: first.created_at });
    expect(await valueGiven('CHANGING')).toBe('two');
  });

  it('can be set again as soon as it is deleted', async () => {
    await set('PHOENIX', 'old');
    await api.delete(`${paths.project}/PHOENIX`);
    await set('PHOENIX', 'new');
    expect(await valueGiven('PHOENIX')).toBe('new');
  });

  it('can be set again after a delete that failed halfway', async () => {
    await set('HALFWAY', 'old');
    const path = `${paths.project}/HALFWAY`;
    const commit = vi.spyOn(plane.contexts.observatory.table, 'commit');
    commit.mockRejectedValueOnce(new Error('The table is down.'));
    expect((await api.request('DELETE', path)).status).toBe(500);
    commit.mockRestore();

    expect(await api.request('GET', path)).toMatchObject(refusal(404, 'key'));
    await set('HALFWAY', 'new');
    expect(await valueGiven('HALFWAY')).toBe('new');
  });

  it('has one of the values when several are set at once', async () => {
    const values = times(4, (index) => `value ${index}`);
    const secrets = await Promise.all(values.map((value) => set('RACED', value)));
    expect(new Set(secrets.map(({ id }) => id)).size).toBe(1);
    expect(values).toContain(await valueGiven('RACED'));
  });

  it('reaches a job byte for byte, up to 64 KB', async () => {
    const start = ' "é" $& $1 \\n\r\n🐙\t';
    const value = start + 'x'.repeat(64 * 1024 - Buffer.byteLength(start));
    await set('EXACT', value);
    expect(await valueGiven('EXACT')).toBe(value);
  });

  it('is listed by key, a page at a time, and without a read of its value', async () => {
    const path = `/projects/${(await addBareProject(api)).id}/secrets`;
    for (const key of ['b', 'B', 'A_1', 'A']) await api.post(path, { key, value: 'x' });
    const before = plane.calls.length;
    const pages = [await api.get(`${path}?limit=3`), await api.get(`${path}?limit=3&offset=3`)];
    expect(pages.flatMap(({ data }) => data.map(({ key }) => key))).toEqual(['A', 'A_1', 'B', 'b']);
    const actions = plane.calls.slice(before).map(({ action }) => action);
    expect(actions).not.toContain('secretsmanager:GetSecretValue');
  });
});

describe('precedence', () => {
  it('goes project, user, org, system', async () => {
    for (const scope of SCOPES) await set('LAYERED', `from ${scope}`, scope);
    for (const scope of SCOPES) {
      expect(await valueGiven('LAYERED')).toBe(`from ${scope}`);
      await api.delete(`${paths[scope]}/LAYERED`);
    }
  });

  it('leaves out other projects, users and orgs, and fails the job with the remedy', async () => {
    const other = await addBareProject(api);
    for (const owner of [`projects/${other.id}`, 'users/user_kim', `orgs/${other.org_id}`]) {
      await api.post(`/${owner}/secrets`, { key: 'THEIRS', value: 'x' });
    }
    const job = await addJobUsing('THEIRS');
    await plane.cycle(project);
    expect((await api.resultOf(job)).errorMessage).toContain('cirrata secrets set THEIRS');
  });
});

describe('a value', () => {
  const hidden = 'never-to-be-seen-again';

  it('comes out of no public route, though a job has used it', async () => {
    const answers = [];
    for (const scope of SCOPES) answers.push(await set('PRIVATE', `<<${hidden}>>`, scope));
    const job = await addJobUsing('PRIVATE');
    await api.patch(`/jobs/${job.id}`, { review_required: 'human' });
    const claim = await takeWork(plane, arm, project);
    await flagCall(claim, 'pause');
    await succeed(claim);
    const [{ id: incident_id }] = (await api.get('/api/incidents')).data;
    const { approval_id } = await api.get(`/jobs/${job.id}`);
    answers.push(await api.post(`/jobs/${job.id}/approve`, {}));

    const at = `/projects/${project.id}`;
    const flows = {
      ci: { steps: [{ name: 'ci', run: 'true', requires: { secrets: ['PRIVATE'] } }] },
    };
    await api.post(`${at}/manifest`, {
      yaml: JSON.stringify({ pipelines: flows, workflows: flows }),
    });
    const { run } = await api.post(`${at}/pipelines/ci/run`, { ref: 'HEAD' });
    await succeed(await takeWork(plane, arm, project));
    await plane.cycle(project);
    const [{ id: eventId }] = (await api.get(`${at}/events`)).data;
    const hook = { url: 'https://example.invalid', events: ['app.never'], secret: hidden };
    const { id: wh_id } = await api.post(`${at}/webhooks`, hook);
    const { replay_id } = await api.post(`${at}/webhooks/${wh_id}/replays`, {});

    const ids = { project_id: project.id, org_id: project.org_id, job_id: job.id, task_id: job.id };
    const values = {
      ...ids,
      ...{ name: 'ci', runId: run.id, eventId, wh_id, replay_id },
      approval_id,
      incident_id,
      arm_id: arm.id,
      attempt_id: (await api.attemptsOf(job))[0].id,
      user_id: 'me',
      key: 'PRIVATE',
      attempt_num: 1,
      att_num: 1,
    };
    const reads = operationsOf(await api.get('/openapi.json')).filter(
      ({ method, path }) => method === 'GET' && !path.endsWith('/saved-work'),
    );
    for (const { path } of reads) {
      const query = path.endsWith('/compare') ? '?a=1&b=1&include_receipt=true' : '';
      const answer = await api.request('GET', fillPath(path, values) + query);
      if (!ABOUT_PEOPLE.test(path)) expect(answer.status, path).toBeLessThan(300);
      answers.push(answer);
    }
    expect(reads.length).toBeGreaterThan(20);
    expect(JSON.stringify(answers)).not.toContain(hidden);
  });

  it.each([
    { key: 'not a key', value: hidden },
    { key: 'KEY', value: `${hidden}\0` },
    { key: 'KEY', value: [hidden] },
    { key: 'KEY', value: 'x', type: hidden },
    { key: 'OPENAI_API_KEY', value: `${hidden}\n` },
    { key: 'OPENAI_BASE_URL', value: hidden },
  ])('is not repeated in the refusal of %j', async (request) => {
    const { status, body } = await api.request('POST', paths.system, request);
    expect(status).toBe(400);
    expect(body.message).not.toContain(hidden);
  });
});
