import { describe, expect, it } from 'vitest';
import { jobs } from '../../../../lib/domain/jobs/store.ts';
import { HOUR, later, MINUTE } from '../../../../lib/domain/time.ts';
import { step } from '../../../support/flow-shop.ts';
import { pullOf, pushOf } from '../../../support/git/github-deliveries.ts';
import { eventually } from '../../../support/http-api.ts';
import { COMMIT, fail, succeed } from '../../../support/pretend-arm.ts';
import { useGitHubShop } from './github-shop.ts';

const openShop = useGitHubShop();

describe('a commit status', () => {
  const CI = {
    pipelines: { ci: { trigger: { github: { event: 'push' } }, steps: [step('test')] } },
  };

  async function startedBy(shop, sha) {
    await shop.send('push', pushOf('x', sha));
    await shop.cycle();
    return (await shop.runs()).at(-1);
  }

  it('is pending, and then says how the run has ended', async () => {
    const shop = await openShop(CI, { app: true });
    const ends = {
      success: async () => succeed(await shop.take()),
      failure: async () => fail(await shop.take()),
      error: (run) => shop.api.post(`/pipeline-runs/${run.id}/cancel`, {}),
    };
    for (const [index, [state, end]] of Object.entries(ends).entries()) {
      const sha = String(index + 1).repeat(40);
      const run = await startedBy(shop, sha);
      await shop.errandsAre([]);
      expect(shop.github.statuses.at(-1)).toMatchObject({ sha, state: 'pending' });
      await end(run);
      await shop.cycle();
      await shop.errandsAre([]);
      const description = expect.stringContaining(run.id);
      expect(shop.github.statuses.at(-1)).toEqual({
        sha,
        state,
        description,
        context: 'cirrata/pipeline/ci (push)',
      });
    }
    const posts = shop.github.requests.filter(({ path }) => path.includes('/statuses/'));
    const used = shop.github.mintedTokens.filter(({ token }) =>
      posts.some(({ bearer }) => bearer === token),
    );
    for (const { permissions } of used) expect(permissions).toEqual({ statuses: 'write' });
  });

  it('is right in the end when an earlier one overtakes the last', async () => {
    const shop = await openShop(CI);
    const held = Promise.withResolvers();
    const { statuses, requests } = shop.github;
    shop.github.intercept(({ body }) => (body.state === 'pending' ? held.promise : null));
    await startedBy(shop, COMMIT);
    await eventually(() => expect(requests).not.toEqual([]));
    await succeed(await shop.take());
    await shop.cycle();
    await eventually(() => expect(statuses).toMatchObject([{ state: 'success' }]));

    held.resolve(null);
    await shop.errandsAre([]);

    expect(statuses.map(({ state }) => state).join()).toMatch(/^success,pending,.*success$/);
  });

  it('waits for as long as a rate limit says', async () => {
    const shop = await openShop(CI);
    const now = shop.plane.contexts.events.now();
    shop.github.intercept(() => [429, { message: 'Slow down' }, { 'retry-after': '3600' }]);
    const run = await startedBy(shop, COMMIT);
    await shop.api.post(`/pipeline-runs/${run.id}/cancel`, {});
    await shop.cycle();
    const due_at = expect.toSatisfy(
      (time) => time >= later(now, HOUR) && time < later(now, HOUR + 2 * MINUTE),
    );
    await eventually(async () => {
      const owed = await shop.owed();
      expect(owed).toMatchObject(owed.map(() => ({ due_at })));
    });

    shop.github.intercept(null);
    await shop.tickAfter(HOUR + 2 * MINUTE);
    await shop.errandsAre([]);

    expect([...new Set(shop.github.statuses.map(({ state }) => state))]).toEqual(['error']);
  });

  it('is left out with no credential, and for an event that came through the API', async () => {
    const shop = await openShop(CI);
    await shop.api.post(shop.at('/events'), {
      type: 'github.push',
      source: 'github',
      ref_sha: COMMIT,
    });
    await shop.cycle();
    await shop.errandsAre([]);
    await shop.api.delete(shop.at('/secrets/GITHUB_TOKEN'));
    await startedBy(shop, COMMIT);
    await shop.errandsAre([]);

    expect([(await shop.runs()).length, shop.github.requests]).toEqual([2, []]);
  });

  it('that is refused is noted with the remedy', async () => {
    const shop = await openShop(CI, {
      app: { permissions: { contents: 'write', pull_requests: 'write' } },
    });
    await startedBy(shop, COMMIT);
    await succeed(await shop.take());
    await shop.cycle();
    await shop.errandsAre([]);

    const activity = await shop.api.get(`/api/activity?project_id=${shop.project.id}`);
    expect(JSON.stringify(activity)).toMatch(/status was not reported.*for Commit statuses/);
  });
});

describe('the action create-pr', () => {
  const WORK = { name: 'work', agent: { prompt: 'Work.' } };
  const action = (fields) => ({ name: 'propose', action: { type: 'create-pr', ...fields } });
  const alone = (fields) => ({ steps: [action(fields)] });
  const afterWork = (fields) => ({ steps: [WORK, { ...action(fields), depends_on: ['work'] }] });
  const start = async (shop, name) =>
    (await shop.api.post(shop.at(`/pipelines/${name}/runs`), { git_sha: 'HEAD' })).run;

  /** Gives the last step, with what it says. */
  async function ended(shop, run) {
    await shop.cycle();
    await shop.errandsAre([]);
    const last = (await shop.detail(run)).steps.at(-1);
    const { result_summary, close_reason } = await shop.plane.contexts.brain.table.get(jobs, last);
    return { status: last.status, outputs: last.output_json, said: result_summary ?? close_reason };
  }
  const saying = (status, text) => ({ status, said: expect.stringContaining(text) });

  it('proposes what the steps before it have pushed, and a second time reuses that', async () => {
    const shop = await openShop({
      pipelines: {
        own: afterWork({ draft: true }),
        named: afterWork({ head: 'fix', title: 'Fix', body: 'Why.' }),
      },
    });
    const run = await start(shop, 'own');
    await shop.pushNext('Mended it for @all, which closes #1.');

    const head = `cirrata/${run.job_id}`;
    const { status, outputs } = await ended(shop, run);

    const [pull] = shop.github.pulls;
    expect([status, outputs]).toEqual([
      'succeeded',
      { url: pull.html_url, number: 1, head, base: 'main' },
    ]);
    expect(pull).toMatchObject({
      draft: true,
      head: { ref: head },
      body: expect.stringContaining('Mended it'),
    });
    expect(pull.body).not.toMatch(/@all|#1/);
    for (const words of ['Opened', 'open already']) {
      const again = await start(shop, 'named');
      await shop.pushNext();
      expect(await ended(shop, again)).toMatchObject({
        ...saying('succeeded', words),
        outputs: { number: 2 },
      });
    }
    expect(shop.github.pulls.slice(1)).toMatchObject([
      { title: 'Fix', body: expect.stringMatching(/-->\n\nWhy\.$/) },
    ]);
  });

  it('succeeds with nothing to propose, and fails with the cause of a refusal', async () => {
    const pipelines = {
      idle: afterWork({}),
      same: alone({ head: 'same' }),
      lost: alone({ head: 'lost' }),
      dry: alone({ dry_run: true }),
    };
    const shop = await openShop({ pipelines });
    const outcome = async (name) => ended(shop, await start(shop, name));
    shop.repository.git('branch', 'same');
    const idle = await start(shop, 'idle');
    await succeed(await shop.take());

    expect(await ended(shop, idle)).toMatchObject(saying('succeeded', 'Nothing to propose'));
    expect(await outcome('same')).toMatchObject(saying('succeeded', 'Nothing to propose'));
    expect(await outcome('lost')).toMatchObject(saying('failed', 'both branches are on GitHub'));
    shop.github.intercept(() => [403, { message: 'No' }]);
    expect(await outcome('same')).toMatchObject(
      saying('failed', '"Read and write" for Pull requests'),
    );
    await shop.api.delete(shop.at('/secrets/GITHUB_TOKEN'));
    expect(await outcome('same')).toMatchObject(saying('failed', 'secrets set GITHUB_TOKEN'));
    expect(await outcome('dry')).toMatchObject(saying('succeeded', 'Dry run'));
    expect(shop.github.pulls).toEqual([]);
  });

  it("fails in a fork's run", async () => {
    const shop = await openShop({
      pipelines: {
        pr: { ...alone({ head: 'fix' }), trigger: { github: { event: 'pull_request' } } },
      },
    });
    shop.addBranch('fix');
    await shop.send('pull_request', pullOf('opened', { sha: COMMIT, repo: null }));
    await shop.cycle();
    await shop.cycle();
    const [run] = await shop.runs();
    await shop.api.post(`/pipeline-runs/${run.id}/approve`, {});

    expect([await ended(shop, run), shop.github.pulls]).toMatchObject([
      saying('failed', "fork's code"),
      [],
    ]);
  });

  it('tries again while GitHub is down, stops once it is cancelled, and fails at the last try', async () => {
    const shop = await openShop({ pipelines: { ci: alone({ head: 'fix' }) } });
    shop.addBranch('fix');
    shop.github.intercept(() => [502, 'Bad gateway']);
    const { requests } = shop.github;
    const [cancelled, run] = [await start(shop, 'ci'), await start(shop, 'ci')];
    await shop.cycle();
    await eventually(() => expect(requests).toHaveLength(2));
    await shop.api.post(`/pipeline-runs/${cancelled.id}/cancel`, {});
    await shop.cycle();

    for (let tries = 2; tries <= 6; tries++) {
      await shop.tickAfter(13 * HOUR);
      await eventually(() => expect(requests).toHaveLength(tries + 1));
    }

    expect(await ended(shop, run)).toMatchObject(saying('failed', 'is not available (502)'));
    expect(requests).toHaveLength(7);
  });
});
