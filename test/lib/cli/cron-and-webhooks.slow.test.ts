import { expect, it } from 'vitest';
import { newShell } from '../../support/cli-in-process.ts';
import { addPerson } from '../../support/people.ts';
import { documentedCheck, SECRET, soon, useWebhooks } from '../domain/webhooks/fixtures.ts';

const site = useWebhooks();

/** Commands as someone who is admin of that place, and sees no other. */
async function shellIn(place, group, ...flags) {
  const { url, token } = await addPerson(site.api, place, 'admin');
  const { cli } = newShell({ CIRRATA_URL: url, CIRRATA_TOKEN: token });
  const run = (args, options) => cli([group, ...args, ...flags], options);
  const json = async (args, options) => {
    const { code, stdout, stderr } = await run([...args, '--json'], options);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  return { run, json };
}

it('lists, pauses and resumes cron triggers', async () => {
  const nightly = {
    trigger: { cron: { schedule: '@daily' } },
    steps: [{ name: 'one', run: 'true' }],
  };
  const yaml = JSON.stringify({ pipelines: { nightly }, workflows: { nightly } });
  await site.api.post(`/projects/${site.project.id}/manifest`, { yaml });
  const { run, json } = await shellIn(site.project, 'cron');

  expect(await run(['pause', 'nightly'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--kind'),
  });
  expect(await run(['pause', 'weekly'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('no cron trigger'),
  });
  await json(['pause', 'nightly', '--kind', 'workflow']);
  const { stdout } = await run(['list']);
  expect(stdout).toMatch(/nightly +pipeline +@daily +UTC +[\d-]+T00:00Z/);
  expect(stdout).toMatch(/nightly +workflow +@daily +UTC +paused/);
  expect((await run(['resume', 'nightly', '--kind', 'workflow'])).stdout).toContain(
    'next fires at',
  );
});

it("makes, tests, replays and deletes a project's webhook, whose secret it shows once", async () => {
  const { run, json } = await shellIn(site.project, 'webhooks', '--project', site.project.id);
  const [event] = await site.emit([{ payload: { n: 1 } }, { payload: { n: 2 } }]);
  const settings = [
    '--url',
    site.receiver.url,
    '--events',
    'app.*,cron.tick',
    '--filter',
    '{"payload.n":1}',
  ];
  const { id, secret } = await json(['create', ...settings, '--generate-secret']);

  expect((await run(['test', id])).stdout).toBe('The receiver answered 204.\n');
  const [{ headers, body }] = site.receiver.requests;
  expect((await documentedCheck())(secret, headers, body)).toBe(true);
  const shown = (await run(['show', id])).stdout;
  expect(shown).toContain('app.*, cron.tick');
  expect(shown).not.toContain(secret);

  expect((await run(['replay', id, '--dry-run'])).stdout).toMatch(/Would send +1/);
  const { replay_id } = await json(['replay', id, '--from-event', event]);
  await soon(async () => {
    expect((await run(['replay', id, '--status', replay_id])).stdout).toContain(
      'completed, 1 of 1',
    );
  });
  expect((await run(['deliveries', id])).stdout).toMatch(
    new RegExp(`${event} +app.thing +delivered`),
  );

  site.receiver.status = 500;
  expect(await run(['test', id])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('answered 500'),
  });
  expect((await json(['deliveries', id, '--status', 'failed'])).data).toHaveLength(1);
  expect(await json(['enable', id])).toMatchObject({ active: true });
  await json(['delete', id]);
  expect(await json(['list'])).toEqual({ data: [] });
});

it("reads the secret of an org's webhook from a pipe, and does not show it", async () => {
  const { run, json } = await shellIn({ id: site.project.org_id }, 'webhooks');
  const create = ['create', '--url', site.receiver.url, '--events', '*'];
  expect(await run(create)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--generate-secret'),
  });
  expect(await run([...create, '--filter', '{'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--filter'),
  });
  const webhook = await json(create, { input: `${SECRET}\n` });
  expect(JSON.stringify(webhook)).not.toContain(SECRET);
  expect((await run(['list'])).stdout).toMatch(new RegExp(`${webhook.id} +active +all`));
  await json(['test', webhook.id]);
  const [{ headers, body }] = site.receiver.requests;
  expect((await documentedCheck())(SECRET, headers, body)).toBe(true);
});
