import { describe, expect, it } from 'vitest';
import { Automation } from '../../../../lib/domain/flows/schema.ts';
import { check, variable } from '../../../support/manifests.ts';

const RUN = { run: 'make' };
const checkFlow = (flow, rest = {}) =>
  check({ pipelines: { ci: { steps: [RUN], ...flow } }, ...rest });

function flowOf(flow, rest = {}) {
  const { errors, manifest } = checkFlow(flow, rest);
  expect(errors).toEqual([]);
  return Automation.parse(manifest.automation).flows[0];
}
const stepOf = (step, flow = {}, rest = {}) => flowOf({ ...flow, steps: [step] }, rest).steps[0];
const withDefaults = (defaults) => ({ 'x-eve': { defaults } });
const many = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const flows = (count, fields) => ({
  workflows: Object.fromEntries(many(count, (n) => [`f${n}`, { steps: [RUN], ...fields }])),
});

describe('a step', () => {
  it.each([
    [{ run: 'make' }, 'make', undefined],
    [{ run: true }, 'true', undefined],
    [{ script: 'make', timeout: '1h30m' }, 'make', 5400],
    [{ script: { command: 'make', timeout: 300 }, timeout: 1 }, 'make', 300],
    [{ action: { type: 'run', command: 'make', timeout_seconds: '90s' } }, 'make', 90],
    [
      { action: { type: 'run', with: { command: ['echo', "it's"] } } },
      `'echo' 'it'\\''s'`,
      undefined,
    ],
  ])('is a script when written as %j', (step, text, seconds) => {
    const { name, work, hints } = stepOf(step);
    expect([name, work, hints.timeout_seconds]).toEqual([
      'step-1',
      { type: 'script', text },
      seconds,
    ]);
  });

  it("takes an action's parameters inline or under with", () => {
    const action = { type: 'create-pr', title: 'Fix', with: { branch: 'fix', draft: 'yes' } };
    expect(stepOf({ action }).work).toEqual({
      ...{ type: 'create-pr', title: 'Fix', body: null, head: 'fix', base: null },
      ...{ draft: true, dry_run: false },
    });
    const notify = { type: 'notify', message: 'Done', channel: 'ops' };
    expect(stepOf({ action: notify }).work).toEqual(notify);
  });

  it.each([
    ...['build', 'release', 'deploy', 'job', 'env-ensure', 'env-delete', 'run'].map((type) => [
      { action: { type } },
      'building, releasing and deploying are not supported by this version',
    ]),
    [{ agent: { name: 'coder' } }, 'agents defined in the repository are not supported'],
    [{ agent: { prompt: 'x', harness: 'gemini' } }, 'gemini'],
  ])('is known to fail, and the check warns, for %j', (step, cause) => {
    expect(stepOf(step).work).toMatchObject({
      type: 'unsupported',
      reason: expect.stringContaining(cause),
    });
    expect(checkFlow({ steps: [step] }).warnings).toEqual([expect.stringContaining(cause)]);
  });

  it("has its flow's settings and the default hints, under its own", () => {
    const hints = { timeout_seconds: 5, max_tokens: 100, permission_policy: 'never' };
    const flow = flowOf(
      {
        timeout: '2m',
        hints: { max_cost: { currency: 'usd', amount: 3 }, permission_policy: 'default' },
        git: { commit: 'auto', branch: 'out' },
        env_overrides: { A: 'flow', B: 'flow' },
        harness: 'codex',
        harness_options: { model: 'one' },
        steps: [
          { agent: { prompt: 'x' }, git: { land: true }, env_overrides: { B: 'own' } },
          { agent: { prompt: 'x', config: { harness: 'claude' } }, hints: { max_tokens: 7 } },
        ],
      },
      withDefaults({ hints, git: { push: 'required' } }),
    );
    expect(flow.caps).toEqual({ max_cost: { currency: 'usd', amount: 3 } });
    const [first, second] = flow.steps;
    expect(first.hints).toEqual({
      timeout_seconds: 120,
      max_tokens: 100,
      permission_policy: 'default',
    });
    expect(first).toMatchObject({
      harness: 'codex',
      harness_options: { model: 'one' },
      env_overrides: { A: 'flow', B: 'own' },
      git: { land: true, commit: 'auto', push: 'never' },
    });
    expect(first.git.branch).toBeUndefined();
    expect(second).toMatchObject({
      harness: 'claude',
      harness_options: null,
      hints: { max_tokens: 7 },
    });
  });

  it('leaves the default policy, git and harness to the project', () => {
    const defaults = {
      harness: 'codex',
      hints: { permission_policy: 'yolo' },
      git: { land: true },
    };
    const { harness, hints, git } = stepOf({ agent: { prompt: 'x' } }, {}, withDefaults(defaults));
    expect([harness, hints, git]).toEqual([null, {}, null]);
  });

  it('never has its prompt run by bash', () => {
    const agent = { prompt: 'rm the old files' };
    expect(stepOf({ agent }, {}, withDefaults({ harness: 'script' })).harness).toBe('claude');
    expect(checkFlow({ harness: 'script', steps: [{ agent }] }).errors).toEqual([
      expect.stringContaining('would run its prompt with bash'),
    ]);
  });

  it('is given the secrets that it requires, but no brokered one', () => {
    const step = { ...RUN, requires: { secrets: ['DB', 'GITHUB_TOKEN'] } };
    expect(stepOf(step).env_overrides).toEqual({ DB: variable('secret.DB') });
  });

  it('may depend on the output of any step before it', () => {
    const steps = [
      { ...RUN, name: 'v1.2' },
      { ...RUN, depends_on: 'v1.2', approval: 'required' },
      { ...RUN, depends_on: ['step-2'], condition: "v1.2.status != 'a b'" },
    ];
    const [, second, third] = flowOf({ steps }).steps;
    expect(second.needs_approval).toBe(true);
    expect(third.condition).toEqual({ step: 'v1.2', key: 'status', is_equal: false, value: 'a b' });
  });

  it.each([variable('inputs.tag'), variable('{ inputs.tag }'), variable('event.payload.ref')])(
    'keeps %s as text, and the check names the variables to use',
    (template) => {
      const step = { run: `echo ${template}` };
      expect(stepOf(step).work.text).toBe(step.run);
      expect(checkFlow({ steps: [step] }).warnings).toEqual([
        expect.stringMatching(/is not filled in.*CIRRATA_INPUT_/),
      ]);
    },
  );

  it.each([
    [{ scope: {} }, 'scope'],
    [{ permissions: [] }, 'permissions'],
    [{ toolchains: ['python'] }, 'toolchains'],
    [{ resource_refs: [] }, 'resource_refs'],
    [{ db_access: 'read_only' }, 'db_access'],
    [{ hints: { gates: ['a'] } }, 'hints.gates'],
    [{ hints: { worker_type: 'gpu' } }, 'hints.worker_type'],
    [{ git: { ref_policy: 'env' } }, 'git.ref_policy'],
    [{ harness: 'codex' }, 'harness'],
  ])('is told that %j has no effect', (fields, field) => {
    expect(checkFlow({ steps: [{ ...RUN, ...fields }] })).toMatchObject({
      valid: true,
      warnings: [expect.stringContaining(`steps.0.${field}: has no effect`)],
    });
  });
});

describe('a flow', () => {
  it('takes triggers of several kinds, in a map or a list', () => {
    const trigger = [
      { github: { event: 'push', branch: 'refs/heads/main', tags: ['v*'] }, cron: '0 9 * * *' },
      { github: { event: 'pull_request', action: 'opened', base_branch: 'main' } },
      { system: { event: 'job.failed', pipeline: 'deploy' }, app: { event: 'app.paid' } },
      { slack: { event: 'app_mention', channel: 'C1' } },
      'manual',
    ];
    expect(flowOf({ trigger }).triggers).toEqual([
      { on: 'push', branches: ['main'], tags: ['v*'] },
      { on: 'cron', schedule: '0 9 * * *', timezone: 'UTC' },
      { on: 'pull_request', actions: ['opened'], branches: [], bases: ['main'] },
      { on: 'system', event: 'job.failed', pipeline: 'deploy' },
      { on: 'app', event: 'paid' },
      { on: 'slack', event: 'app_mention', channel: 'C1' },
      { on: 'manual' },
    ]);
    expect(flowOf({ manual: true }).triggers).toEqual([{ on: 'manual' }]);
  });

  it('declares inputs in full, or by their default', () => {
    const inputs = {
      a: 'plain',
      b: { required: true, from: 'event.payload.x.y' },
      c: { default: 0 },
    };
    expect(flowOf({ inputs }).inputs).toEqual({
      a: { is_required: false, default: 'plain', from: null },
      b: { is_required: true, from: ['x', 'y'] },
      c: { is_required: false, default: 0, from: null },
    });
  });

  it('runs in the environment that it names, or else in the only one that names it', () => {
    const named = { pipeline: 'ci' };
    const envOf = (flow, environments) => flowOf(flow, { environments }).env_name;
    expect(envOf({}, { test: named, other: null })).toBe('test');
    expect(envOf({}, { test: named, live: named })).toBeNull();
    expect(envOf({ environment: 'live' }, { test: named, live: null })).toBe('live');
    const environments = { test: named, live: named };
    expect(checkFlow({ trigger: { cron: '@daily' } }, { environments }).warnings).toEqual([
      expect.stringContaining('Give the pipeline an env.'),
    ]);
    const live = { ...named, pipeline_inputs: { smoke: true }, approval: 'required' };
    expect(checkFlow({}, { environments: { live } }).manifest.automation.environments).toEqual({
      live: { pipeline: 'ci', inputs: { smoke: true }, needs_approval: true },
    });
  });

  const named = (name, ...depends_on) => ({ ...RUN, name, depends_on });

  it.each([
    ['no step', { steps: [] }, 'must have a step'],
    ['51 steps', { steps: many(51, () => RUN) }, 'at most 50 steps'],
    ['a name twice', { steps: [RUN, named('step-1')] }, 'an earlier step is named step-1'],
    ['a name with a space', { steps: [named('a b')] }, 'steps.0.name: must be at most 64'],
    ['a name with an accent', { steps: [named('prüfen')] }, 'Write it in ASCII.'],
    ['a step that waits for itself', { steps: [named('a', 'a')] }, 'cycle: a → a'],
    ['a cycle', { steps: [named('a', 'b'), named('b', 'c'), named('c', 'b')] }, 'b → c → b'],
    ['a step with nothing to do', { steps: [{ name: 'a' }] }, 'says nothing to do'],
    [
      'a step with two things to do',
      { steps: [{ ...RUN, action: 'notify' }] },
      'cannot be set with',
    ],
    ['an agent with no prompt', { steps: [{ agent: {} }] }, 'has no prompt'],
    [
      'a condition that is no comparison',
      { steps: [{ ...RUN, condition: 'always()' }] },
      'compare',
    ],
    [
      'a condition on a step beside it',
      { steps: [named('a'), { ...RUN, condition: 'a.ok == true' }] },
      'Add it to depends_on',
    ],
    ['an approval that is misspelt', { approval: 'requird' }, 'Did you mean required?'],
    ['git fields at odds', { steps: [{ ...RUN, git: { land: true, ref: 'x' } }] }, 'git.ref'],
    ['a minute too many', { trigger: { cron: '61 * * * *' } }, 'must be 0 to 59'],
    ['an unknown zone', { trigger: { cron: { schedule: '@daily', timezone: 'CEST' } } }, 'IANA'],
    ['a reserved variable', { env_overrides: { PATH: 'x' } }, 'is set by Cirrata'],
    ['two schedules', { trigger: [{ cron: '@daily' }, { cron: '@hourly' }] }, 'one cron schedule'],
    [
      'a filter of another event',
      { trigger: { github: { event: 'push', action: 'x' } } },
      'narrows',
    ],
    ['an input that cannot be stored', { inputs: { a: 'x'.repeat(40_000) } }, 'at most 32 KB'],
    ['an input from nowhere', { inputs: { a: { from: 'payload.a' } } }, 'must be a path such as'],
    ['an input named __proto__', { inputs: JSON.parse('{"__proto__": 1}') }, 'cannot be a name'],
    [
      'actions that would not fit in its row',
      { steps: many(5, () => ({ action: { type: 'create-pr', body: 'x'.repeat(16_000) } })) },
      'over 64 KB',
    ],
  ])('is refused if it has %s', (_what, flow, message) => {
    expect(checkFlow(flow)).toMatchObject({
      manifest: null,
      errors: [expect.stringContaining(message)],
    });
  });

  it('is refused if a slip in its environment would take it past an approval', () => {
    const environments = { production: { approval: 'required' } };
    expect(checkFlow({ env: 'prodution' }, { environments }).errors).toEqual([
      expect.stringContaining('Did you mean production?'),
    ]);
  });
});

it.each([
  [100, { manual: true }, 'over 100 triggers'],
  [20, { trigger: { cron: '@daily' } }, 'over 20 cron triggers'],
  [200, {}, 'over 200 pipelines and workflows'],
  [
    16,
    { trigger: { github: { event: 'push', branches: many(20, () => 'x'.repeat(199)) } } },
    'bytes of triggers',
  ],
])('a manifest may have %d such flows, and no more (%#)', (most, fields, message) => {
  expect(check(flows(most, fields)).errors).toEqual([]);
  expect(check(flows(most + 1, fields)).errors).toEqual([expect.stringContaining(message)]);
});

it.each([
  ['errors', { steps: [{ script: { ...RUN, approval: 'required' } }] }, 'belongs on a step'],
  ['warnings', { trigger: { github: { event: 'push' } }, branch: 'main' }, 'belongs under'],
  ['warnings', { aproval: 'required' }, 'Did you mean approval?'],
  ['errors', { trigger: { github: { event: 'push' }, branch: 'release' } }, 'belongs under github'],
  ['warnings', { trigger: null, github: { event: 'push' } }, 'belongs under trigger'],
  ['warnings', { trigger: { system: { event: 'job.faild' } } }, 'Did you mean job.failed?'],
  ['warnings', { trigger: { system: { event: 'job.failed', pipeline: 'nope' } } }, 'no pipeline'],
])('a slip that changes what runs is among the %s: %j', (kind, flow, text) => {
  expect(JSON.stringify(checkFlow(flow)[kind])).toContain(text);
});

it('keeps its rules in force with defaults that a job has to complete, and with a flow of no steps', () => {
  const { manifest } = check({
    'x-cirrata': { verify: 'make' },
    ...withDefaults({ git: { ref_policy: 'explicit', create_branch: 'never' } }),
    workflows: { empty: { db_access: 'read_only' } },
  });
  expect([manifest.settings.verify, manifest.automation.flows]).toEqual(['make', []]);
});

it("takes a flow's git policy that its step completes", () => {
  const git = { ref_policy: 'explicit' };
  expect(stepOf({ ...RUN, git: { ref: 'v1' } }, { git }).git).toMatchObject({ ...git, ref: 'v1' });
});
