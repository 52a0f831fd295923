import { describe, expect, it } from 'vitest';
import { step, useFlowShop } from '../../../support/flow-shop.ts';
import { addPerson, addPrincipal, asJob } from '../../../support/people.ts';
import { COMMIT, report, runResult, succeed } from '../../../support/pretend-arm.ts';
import { refused } from '../../../support/workshop.ts';

const shop = useFlowShop();
const CHAIN = { steps: [step('build'), step('test', 'build'), step('ship', 'test')] };
const ask = (path, body) => shop.api.request('POST', shop.at(path), body);

describe('a run', () => {
  it('takes its steps in order on one commit, and passes inputs and outputs on', async () => {
    await shop.definePipeline({ ...CHAIN, inputs: { level: 1, target: { required: true } } });
    const run = await shop.start({ inputs: { target: '$(x)' } });
    expect(await shop.statuses(run)).toEqual(['running', 'pending', 'blocked', 'blocked']);

    const briefs = [
      await shop.pass({ 'image-tag': 'v1', all: [1] }),
      await shop.pass(),
      await shop.pass({ url: 'u' }),
    ];

    expect(briefs.map(({ prompt }) => prompt)).toEqual([
      'set -e; echo build',
      'set -e; echo test',
      'set -e; echo ship',
    ]);
    const head = shop.repository.git('rev-parse', 'HEAD');
    expect(briefs.map(({ job }) => job.git.ref)).toEqual([head, head, head]);
    expect(briefs[2].environment).toMatchObject({
      CIRRATA_RUN_ID: run.id,
      CIRRATA_INPUT_TARGET: '$(x)',
      CIRRATA_INPUT_LEVEL: '1',
      CIRRATA_OUTPUT_BUILD_IMAGE_TAG: 'v1',
      CIRRATA_OUTPUTS: '{"build":{"image-tag":"v1","all":[1]},"test":{}}',
    });
    expect(await shop.statuses(run)).toEqual(['succeeded', 'succeeded', 'succeeded', 'succeeded']);
    expect((await shop.detail(run)).run.step_outputs.ship).toEqual({ url: 'u' });
    expect(await shop.get({ id: run.job_id }, '/result')).toMatchObject({
      status: 'succeeded',
      resultJson: { url: 'u' },
    });
    expect(await shop.events('system.pipeline.*')).toMatchObject([
      { type: 'system.pipeline.completed', payload_json: { pipeline: 'ci', run_id: run.id } },
    ]);
  });

  it('of a tag keeps to the commit that its first step found, or to what a step pushed', async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start({ git_sha: 'v1' });
    const result = runResult();
    const git = { ...result.git, resolved_ref: 'v1' };
    await report(await shop.take(), {
      outcome: 'succeeded',
      result: { ...result, git },
      contested: [],
    });
    const second = await shop.take();
    const pushed = { ...git, resolved_ref: git.resolved_sha, pushed: true, commits: [COMMIT] };
    await report(second, {
      outcome: 'succeeded',
      result: { ...result, git: pushed },
      contested: [],
    });

    expect([second.brief.job.git.ref, (await shop.pass()).job.git.ref]).toEqual([
      git.resolved_sha,
      COMMIT,
    ]);
    expect((await shop.detail(run)).run.git_sha).toBe(git.resolved_sha);
  });

  it('fails with its step, and is retried from there', async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start();
    await shop.pass();
    await shop.failNext();
    expect(await shop.statuses(run)).toEqual(['failed', 'succeeded', 'failed', 'cancelled']);
    expect((await shop.detail(run)).run.error_message).toBe('The step test failed. No.');

    await shop.steer(run, 'retry');
    expect([(await shop.pass()).prompt, (await shop.pass()).prompt]).toEqual([
      'set -e; echo test',
      'set -e; echo ship',
    ]);
    expect(await shop.statuses(run)).toEqual(['succeeded', 'succeeded', 'succeeded', 'succeeded']);

    expect(await shop.api.request('POST', `/pipeline-runs/${run.id}/retry`)).toMatchObject(
      refused(409, 'Name the step'),
    );
    await shop.steer(run, 'retry', { from_step: 'test' });
    expect(await shop.statuses(run)).toEqual(['running', 'succeeded', 'pending', 'blocked']);
  });

  it("goes on when its failed step's job is retried like any other", async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start();
    await shop.failNext();
    await shop.cycle();
    await shop.retry({ id: `${run.job_id}.1` });
    expect(await shop.statuses(run)).toEqual(['running', 'pending', 'blocked', 'blocked']);
  });

  it('ends if its retried step ends again before the brain has seen the retry', async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start();
    await shop.failNext();
    await shop.cycle();
    await shop.steer(run, 'retry');
    await shop.cancel({ id: `${run.job_id}.1` });
    expect(await shop.statuses(run)).toEqual(['cancelled', 'cancelled', 'cancelled', 'cancelled']);
  });

  it('is cancelled with its own job, and can be retried', async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start();
    await shop.pass();
    await shop.cancel({ id: run.job_id });
    expect(await shop.statuses(run)).toEqual(['cancelled', 'succeeded', 'cancelled', 'cancelled']);
    await shop.steer(run, 'retry');
    expect(await shop.statuses(run)).toEqual(['running', 'succeeded', 'pending', 'blocked']);
  });

  it('starts no further step while its own job is paused', async () => {
    await shop.definePipeline(CHAIN);
    const run = await shop.start();
    await shop.act({ id: run.job_id }, 'pause');
    await shop.pass();
    expect(await shop.take()).toBeNull();
    await shop.act({ id: run.job_id }, 'resume');
    expect((await shop.pass()).prompt).toBe('set -e; echo test');
  });

  it('skips a step whose condition does not hold, and goes on', async () => {
    const when = (name, condition) => ({ ...step(name, 'triage'), condition });
    const steps = [
      step('triage'),
      when('small', "triage.status != 'hard'"),
      when('deep', "triage.status == 'hard'"),
      step('end', 'small', 'deep'),
    ];
    await shop.define({ workflows: { fix: { steps } } });
    const { run_id, step_jobs } = await shop.api.post(shop.at('/workflows/fix/invoke'));
    await shop.pass({ eve: { status: 'hard' } });

    expect([(await shop.pass()).prompt, (await shop.pass()).prompt]).toEqual([
      'set -e; echo deep',
      'set -e; echo end',
    ]);
    expect((await shop.statuses({ id: run_id }))[0]).toBe('succeeded');
    expect((await shop.get({ id: step_jobs[1].job_id }, '/result')).resultJson).toEqual({
      skipped: true,
    });
  });

  it('notifies with no arm, and fails at an action that is not supported', async () => {
    const notify = { name: 'tell', action: { type: 'notify', message: 'Hello' } };
    await shop.definePipeline({
      steps: [notify, { name: 'deploy', action: { type: 'deploy' }, depends_on: ['tell'] }],
    });
    const run = await shop.start();

    expect(await shop.statuses(run)).toEqual(['failed', 'succeeded', 'failed']);
    expect((await shop.detail(run)).steps[1]).toMatchObject({
      step_type: 'deploy',
      error_message: expect.stringContaining('not supported'),
    });
    expect(await shop.events('system.notification')).toMatchObject([
      { payload_json: { message: 'Hello' } },
    ]);
    expect(await shop.take()).toBeNull();
  });

  it('of the most steps, each after all before it, is made whole', async () => {
    const names = Array.from({ length: 50 }, (_, index) => `s${index}`);
    await shop.definePipeline({
      steps: [...names.slice(1).map((name) => step(name)), step('s0', ...names.slice(1))],
    });
    const run = await shop.start();
    expect(
      (await shop.steer(run, 'cancel')).steps.filter(({ status }) => status === 'cancelled'),
    ).toHaveLength(50);
  });

  it('is made once for a key, in part with `only`, and not at all as a dry run', async () => {
    await shop.definePipeline(CHAIN);
    const dry = await shop.api.post(shop.at('/pipelines/ci/runs'), {
      git_sha: 'HEAD',
      dry_run: true,
    });
    expect([dry.jobs.length, dry.relations.length, await shop.runs()]).toEqual([3, 2, []]);

    const same = await Promise.all(
      [1, 2, 3].map(() => shop.start({ dedupe_key: 'once', only: 'test' })),
    );
    expect(await shop.runs()).toMatchObject([{ id: same[2].id }]);
    expect(await shop.statuses(same[0])).toEqual(['running', 'pending', 'blocked']);
  });

  it('names what is wrong with its request', async () => {
    await shop.definePipeline(
      { ...CHAIN, inputs: { target: { required: true } } },
      { environments: { production: {} } },
    );
    const good = { git_sha: 'HEAD', inputs: { target: 1 } };
    for (const [status, text, fields] of [
      [400, 'inputs.target', { inputs: {} }],
      [400, 'Did you mean target?', { inputs: { targte: 1 } }],
      [400, 'no environment "prod"', { env_name: 'prod' }],
      [400, 'no environment "constructor"', { env_name: 'constructor' }],
      [400, '32 KB', { inputs: { target: 'x'.repeat(33_000) } }],
      [400, 'inputs', { inputs: { target: 1e300 } }],
      [400, 'git_sha', { git_sha: '--upload-pack=x' }],
      [404, 'no step "lint"', { only: 'lint' }],
    ]) {
      expect(await ask('/pipelines/ci/runs', { ...good, ...fields })).toMatchObject(
        refused(status, text),
      );
    }
    expect(await ask('/pipelines/cd/runs', good)).toMatchObject(refused(404, 'It has ci.'));
    expect(await shop.runs()).toEqual([]);
  });
});

describe('an approval', () => {
  const environments = { production: { pipeline: 'ci', approval: 'required' } };

  it("of the environment's holds every step, also against a claim by hand", async () => {
    await shop.definePipeline(CHAIN, { environments });
    const run = await shop.start();
    expect([run.status, run.env_name, await shop.take()]).toEqual([
      'awaiting_approval',
      'production',
      null,
    ]);
    expect((await shop.ask({ id: `${run.job_id}.1` }, 'claim', { agent_id: 'kim' })).status).toBe(
      409,
    );
    const runner = await addPrincipal(shop.api, { id: shop.project.org_id }, ['pipelines:write']);
    expect((await runner.request('POST', `/pipeline-runs/${run.id}/approve`)).status).toBe(403);

    await shop.steer(run, 'approve');

    const { environment, provisions } = await shop.pass();
    expect([environment.EVE_ENV_NAME, provisions.facts.ENV_NAME]).toEqual([
      'production',
      'production',
    ]);
  });

  it('is for one commit and one try', async () => {
    await shop.definePipeline(CHAIN, { environments });
    const run = await shop.start({ git_sha: 'main' });
    const head = shop.repository.git('rev-parse', 'HEAD');
    expect((await shop.api.get(`/api/approvals?job_id=${run.job_id}`)).data[0].details).toContain(
      head,
    );
    await shop.steer(run, 'approve');
    await shop.failNext();
    await shop.cycle();

    expect(await shop.retry({ id: run.job_id })).toMatchObject(
      refused(409, `pipeline retry ${run.id}`),
    );
    expect((await shop.steer(run, 'retry')).run.status).toBe('awaiting_approval');
  });

  it('is not got around by naming another environment, or none', async () => {
    await shop.definePipeline(CHAIN, {
      environments: { ...environments, staging: { pipeline: 'ci' }, other: {} },
    });
    expect(await ask('/pipelines/ci/run', { ref: 'HEAD' })).toMatchObject(
      refused(400, 'production, staging'),
    );
    const runs = [
      await shop.start({ env_name: 'other' }),
      await shop.start({ env_name: 'staging' }),
    ];
    expect(runs.map(({ status }) => status)).toEqual(['awaiting_approval', 'running']);
  });

  it("of a step's is asked for at its turn, and again after a rejection and a retry", async () => {
    await shop.definePipeline({
      steps: [step('build'), { ...step('ship', 'build'), approval: 'required' }],
    });
    const run = await shop.start();
    await shop.pass();
    expect(await shop.statuses(run)).toEqual(['awaiting_approval', 'succeeded', 'blocked']);
    const pending = async () => (await shop.detail(run)).steps[1].approval_id;

    await shop.api.post(`/api/approvals/${await pending()}/reject`, { reason: 'Not today.' });
    expect(await shop.statuses(run)).toEqual(['cancelled', 'succeeded', 'cancelled']);
    await shop.steer(run, 'retry');
    await shop.api.post(`/api/approvals/${await pending()}/approve`);
    expect(await shop.statuses(run)).toEqual(['running', 'succeeded', 'pending']);
  });
});

describe('an environment', () => {
  const define = () =>
    shop.definePipeline({ steps: [step('ship')] }, { environments: { staging: {}, test: {} } });
  const states = (runs) =>
    shop
      .cycle()
      .then(() => Promise.all(runs.map(async (run) => (await shop.detail(run)).run.status)));

  it('has one run at a time, in order, and a retry goes to the back', async () => {
    await define();
    const runs = [];
    for (const env_name of ['staging', 'staging', 'staging'])
      runs.push(await shop.start({ env_name }));
    expect(await states(runs)).toEqual(['running', 'pending', 'pending']);
    expect((await shop.detail(runs[1])).waiting_for).toContain(runs[0].id);

    await shop.failNext();
    expect(await states(runs)).toEqual(['failed', 'running', 'pending']);
    await shop.steer(runs[0], 'retry');
    await shop.pass();
    expect(await states(runs)).toEqual(['pending', 'succeeded', 'running']);
    expect((await shop.start({ env_name: 'test' })).status).toBe('running');
  });

  it('is given to one of many that start at once', async () => {
    await define();
    const runs = await Promise.all([1, 2, 3, 4].map(() => shop.start({ env_name: 'staging' })));
    expect((await states(runs)).sort()).toEqual(['pending', 'pending', 'pending', 'running']);
  });

  it('stays with a cancelled run until its arm has stopped', async () => {
    await define();
    const runs = [
      await shop.start({ env_name: 'staging' }),
      await shop.start({ env_name: 'staging' }),
    ];
    const claim = await shop.take();
    await shop.steer(runs[0], 'cancel');
    expect(await states(runs)).toEqual(['cancelled', 'pending']);

    await report(claim, { outcome: 'interrupted' });
    expect(await states(runs)).toEqual(['cancelled', 'running']);
  });
});

describe('a step', () => {
  it('keeps the text and the order that the manifest gives it', async () => {
    await shop.definePipeline(CHAIN);
    const [{ job_id }, other] = [await shop.start(), await shop.add()];
    const [root, first, second] = ['', '.1', '.2'].map((rest) => ({ id: job_id + rest }));
    const answers = [
      await shop.api.request('PATCH', `/jobs/${second.id}`, { description: 'false' }),
      await shop.ask(first, 'dependencies', { related_job_id: other.id }),
      await shop.ask(root, 'dependencies', { related_job_id: first.id }),
      await shop.api.request('DELETE', `/jobs/${second.id}/dependencies/${first.id}`),
    ];
    for (const answer of answers) expect(answer).toMatchObject(refused(409, 'belongs to a run'));
    await shop.depend(first, await shop.add({ parent_id: first.id }));
    await shop.depend(other, root);
  });

  it("gets the secrets that it requires, and none of its starter's own", async () => {
    const person = await addPerson(shop.api, shop.project);
    await person.post('/users/me/secrets', { key: 'DB', value: 'of-the-person' });
    await shop.api.post(`/orgs/${shop.project.org_id}/secrets`, { key: 'DB', value: 'of-the-org' });
    await shop.definePipeline({
      steps: [{ ...step('a'), requires: { secrets: ['DB'] } }, step('b', 'a')],
    });
    await person.post(shop.at('/pipelines/ci/run'), { ref: 'HEAD' });

    expect((await shop.pass()).provisions.secrets).toMatchObject([{ value: 'of-the-org' }]);
    expect((await shop.pass()).provisions.secrets).toEqual([]);
  });

  it("can start no run and send no event with its job's token", async () => {
    await shop.definePipeline(CHAIN);
    await shop.start();
    const claim = await shop.take();
    const job = await asJob(claim);
    expect((await job.request('POST', shop.at('/pipelines/ci/run'), { ref: 'HEAD' })).status).toBe(
      403,
    );
    expect(
      (await job.request('POST', shop.at('/events'), { type: 'app.x', source: 'app' })).status,
    ).toBe(403);
    await succeed(claim);
  });

  it("that a pull request depends on pushes to that one's branch", async () => {
    const proposing = (action) => ({
      steps: [
        { name: 'fix', agent: { prompt: 'Fix it.' } },
        step('test', 'fix'),
        step('other'),
        { name: 'pr', action: { type: 'create-pr', ...action }, depends_on: ['test'] },
      ],
    });
    await shop.define({ pipelines: { ci: proposing({}), dry: proposing({ dry_run: true }) } });
    const expand = (name) =>
      shop.api.post(shop.at(`/pipelines/${name}/runs`), { git_sha: 'HEAD', dry_run: true });
    const [{ run, jobs }, dry] = [await expand('ci'), await expand('dry')];

    const branch = `cirrata/${run.job_id}`;
    expect(jobs.slice(0, 3).map(({ git }) => git)).toMatchObject([
      { branch, commit: 'auto', push: 'on_success' },
      { branch, commit: 'manual', push: 'on_success' },
      { push: 'never' },
    ]);
    expect(dry.jobs[0].git.push).toBe('never');
  });
});
