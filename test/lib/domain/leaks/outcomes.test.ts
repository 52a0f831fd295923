import { beforeEach, describe, expect, it } from 'vitest';
import {
  judge,
  landAll,
  report,
  runResult,
  saveWork,
  succeed,
} from '../../../support/pretend-arm.ts';
import { useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();
const leak = (...fingerprints) => ({
  message: 'config.js:3 holds an AWS access key.',
  fingerprints,
});
const approve = async (job) =>
  shop.api.post(`/api/approvals/${(await shop.get(job)).approval_id}/approve`, {});

beforeEach(() =>
  shop.api.post(`/projects/${shop.project.id}/secrets`, {
    key: 'ANTHROPIC_API_KEY',
    value: 'dummy',
  }),
);

describe('work that is to be pushed, and holds a secret', () => {
  const pushing = (fields) => shop.add({ git: { commit: 'auto', push: 'on_success' }, ...fields });
  const leaks = (claim, found, is_finished = true) =>
    report(claim, { outcome: 'leaking', result: runResult('All done.'), leak: found, is_finished });

  it('goes back to its agent with file and line, and then to a person', async () => {
    const job = await pushing({ harness: 'claude' });

    await leaks(await shop.take(), leak('a'));
    const second = await shop.take();
    expect(second.brief.resumed_prompt).toMatch(/was not pushed.*config\.js:3/s);
    expect(second.brief.job.allowed_leaks).toEqual([]);
    await leaks(second, leak('b'));
    expect(await shop.statesOf(job)).toEqual(['review']);

    expect(await approve(job)).toMatchObject({
      kind: 'secret',
      details: expect.stringContaining('config.js:3'),
    });
    const third = await shop.take();
    expect(third.brief).toMatchObject({ finished_as: 'All done.', job: { allowed_leaks: ['b'] } });
    await succeed(third);
    const { data } = await shop.api.get(`/api/incidents?job_id=${job.id}`);
    expect(data.map(({ type, status }) => [type, status])).toEqual([
      ['secret-in-commit', 'resolved'],
      ['secret-in-commit', 'open'],
    ]);
  });

  it('runs on once that is allowed, if it had only stopped to wait for its children', async () => {
    const job = await pushing();
    await leaks(await shop.take(), leak('a'), false);

    await approve(job);

    const next = await shop.take();
    expect(next.brief).toMatchObject({ finished_as: null, job: { allowed_leaks: ['a'] } });
    await succeed(next);
  });

  it('goes straight to a person if it is a script, and fails if they reject it', async () => {
    const job = await pushing();
    await leaks(await shop.take(), leak('a'));

    await shop.act(job, 'reject', { reviewer_id: 'lee', reason: 'That is a real key' });

    expect(await shop.get(job)).toMatchObject({
      failure_disposition: 'failed',
      close_reason: expect.stringContaining('That is a real key'),
    });
  });

  it('goes back to its agent with nothing allowed if they reject it', async () => {
    const job = await pushing({ harness: 'claude' });
    await leaks(await shop.take(), leak('a'));
    await leaks(await shop.take(), leak('a'));

    await shop.act(job, 'reject', { reviewer_id: 'lee', reason: 'That is a real key' });

    const next = await shop.take();
    expect(next.brief).toMatchObject({ finished_as: null, job: { allowed_leaks: [] } });
    await succeed(next);
  });
});

it('has work that a person has allowed land without another run', async () => {
  const job = await shop.add({ git: { land: true } });
  const claim = await shop.take();
  await saveWork(claim);
  await succeed(claim);
  const first = await shop.take();
  await judge(first, job.id, { is: 'leaking', leak: leak('a', 'b') });
  await report(first, { outcome: 'merged', pull_request: null });

  await approve(job);

  const second = await shop.take();
  expect(second.brief).toMatchObject({ kind: 'land', jobs: [{ allowed_leaks: ['a', 'b'] }] });
  await landAll(second);
  expect(await shop.get(job)).toMatchObject({ phase: 'done', attempt_count: 1 });
  const { data } = await shop.api.get(`/api/activity?job_id=${job.id}&result=blocked&type=secret`);
  expect(data).toMatchObject([{ action: 'git.push' }]);
});
