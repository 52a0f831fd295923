import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startControlPlane } from '../../support/control-plane.ts';
import { BAD_COORDINATION, UNSUPPORTED_COORDINATION } from './bad-coordination.ts';
import { BAD_INPUTS, UNSUPPORTED } from './bad-inputs.ts';
import { BAD_MONEY, UNSUPPORTED_MONEY } from './bad-money.ts';
import { addBareProject, addOrg, fillPath, sendRaw, writesOf } from './fixtures.ts';

let plane;
let ids;

beforeAll(async () => {
  // As on AWS: no path, and no address without TLS.
  plane = await startControlPlane({ listLocalRefs: null, allowPlainHttp: false });
  const org = await addOrg(plane.api, { id: 'org_own' });
  const project = await addBareProject(plane.api, { org_id: org.id });
  const [job, other] = [
    await plane.api.addJob(project, 'true'),
    await plane.api.addJob(project, 'x'),
  ];
  await plane.api.post(`/jobs/${other.id}/claim`, { agent_id: 'kim' });
  const { approval_id } = await plane.api.post(`/jobs/${other.id}/submit`, { summary: 'x' });
  ids = { project_id: project.id, job_id: job.id, approval_id };
});
afterAll(() => plane.stop());

const textOf = (body) => (typeof body === 'string' ? body : JSON.stringify(body));

function titled(cases) {
  return cases.map((one) => {
    const request = [one.route, textOf(one.body), textOf(one.headers)].filter(Boolean);
    return [request.map((part) => part.slice(0, 150).toWellFormed()).join(' '), one];
  });
}

/** Gives the message of a refusal that has named the field and changed nothing. */
async function expectRefused({ route, field, body, headers, status = 400 }) {
  const [method, path] = route.split(' ');
  const before = writesOf(plane).length;
  const text = textOf(body)?.replace('{job_id}', ids.job_id);
  const answer = await sendRaw(plane.api, method, fillPath(path, ids), text, headers);
  expect(answer.status, textOf(answer.body).slice(0, 500)).toBe(status);
  expect(answer.body).toEqual({ code: expect.any(String), message: expect.any(String) });
  expect(answer.body.message.slice(0, field.length + 2)).toBe(`${field}: `);
  expect(answer.body.message.length).toBeLessThan(1000);
  expect(writesOf(plane).slice(before)).toEqual([]);
  return answer.body.message;
}

describe.each(Object.entries({ ...BAD_INPUTS, ...BAD_COORDINATION, ...BAD_MONEY }))(
  '%s',
  (_kind, cases) => {
    it.each(titled(cases))('is refused by name and changes nothing: %s', async (_title, one) => {
      await expectRefused(one);
      expect({}).not.toHaveProperty('polluted');
    });
  },
);

describe('a setting that is not supported', () => {
  it.each(titled([...UNSUPPORTED, ...UNSUPPORTED_COORDINATION, ...UNSUPPORTED_MONEY]))(
    'is called so, and not ignored: %s',
    async (_title, one) => {
      expect(await expectRefused(one)).toContain('supported');
    },
  );
});

describe('a refusal', () => {
  it('names every field that is wrong', async () => {
    const body = { description: '', priority: 9, colour: 'red' };
    const answer = await plane.api.request('POST', `/projects/${ids.project_id}/jobs`, body);
    expect(answer.body.message).toMatch(/priority: .*; description: .*; colour: /);
  });

  it.each([
    ['GET', '/nowhere'],
    ['PUT', '/orgs'],
    ['GET', `/${'a'.repeat(9000)}`],
  ])('of an unknown route points to the list of routes (%#)', async (method, path) => {
    const { status, body } = await sendRaw(plane.api, method, path);
    expect([status, body.code]).toEqual([404, 'not_found']);
    expect(body.message).toMatch(/^.{1,300}\/openapi\.json/);
  });
});

describe('a body as other tools send it', () => {
  it.each([
    ['with a character set', '{"title": "é"}', 'application/json; charset=UTF-8'],
    ['with a byte-order mark', '\uFEFF{"title": "é"}\r\n', 'Application/JSON'],
  ])('is read %s', async (_how, body, type) => {
    const path = `/jobs/${ids.job_id}`;
    const answer = await sendRaw(plane.api, 'PATCH', path, body, { 'content-type': type });
    expect(answer).toMatchObject({ status: 200, body: { title: 'é' } });
  });
});
