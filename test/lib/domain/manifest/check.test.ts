import { readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { Automation } from '../../../../lib/domain/flows/schema.ts';
import { manifestJsonSchema } from '../../../../lib/domain/manifest/json-schema.ts';
import { parseManifest } from '../../../../lib/domain/manifest/parse.ts';
import { DEFAULT_SETTINGS, Settings } from '../../../../lib/domain/manifest/schema.ts';
import { check, EVE_SAMPLE } from '../../../support/manifests.ts';

const places = (findings, wanted) =>
  findings.flatMap(({ severity, line, field }) => (severity === wanted ? [[line, field]] : []));

const DOCUMENTED = [
  ...readFileSync('docs/manifest.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs),
].map(([, text]) => text);

describe.skipIf(!EVE_SAMPLE)("Eve's example", () => {
  it('is valid, and its flows are as it says', () => {
    const { errors, unknown_fields, manifest } = check(EVE_SAMPLE);
    expect([errors, unknown_fields]).toEqual([[], []]);
    const { flows, environments } = Automation.parse(manifest.automation);
    expect(flows).toHaveLength(9);
    expect(flows.find(({ name }) => name === 'ci-feature')).toMatchObject({
      triggers: [{ on: 'push', branches: ['feature/*'], tags: [] }],
      steps: [{ work: { text: 'npm run lint' } }, { work: { text: 'npm test' } }],
    });
    expect(flows.find(({ name }) => name === 'deploy-production').env_name).toBe('production');
    expect(environments.production.needs_approval).toBe(true);
  });

  it.each([
    ['with a byte-order mark', (text) => `\uFEFF${text}`],
    ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['as UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['as big-endian UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ])('gives the same hash, flows and lines %s', (_how, save) => {
    expect(check(save(EVE_SAMPLE))).toEqual(check(EVE_SAMPLE));
  });
});

describe('a check', () => {
  it('gives every error at once, each with its line and a remedy', () => {
    const { valid, manifest, findings } = check(`x-cirrata:
  verfy: make
environments:
  live: { pipeline: cii }
pipelines:
  ci:
    trigger: { github: { event: pusg } }
    steps:
      - name: one
        script: { run: make, timeout: soon }
      - name: two
        depends_on: [onw]
        run: make
      - action: { type: deplyo }
`);
    expect([valid, manifest]).toEqual([false, null]);
    expect(findings.map(({ line, field, remedy }) => [line, field, remedy])).toEqual([
      [2, 'x-cirrata.verfy', 'Did you mean verify?'],
      [4, 'environments.live.pipeline', 'Did you mean ci?'],
      [7, 'pipelines.ci.trigger.github.event', 'Did you mean push?'],
      [10, 'pipelines.ci.steps.0.script.timeout', 'Change the value to fit.'],
      [12, 'pipelines.ci.steps.1.depends_on', 'Did you mean one?'],
      [14, 'pipelines.ci.steps.2.action.type', 'Did you mean deploy?'],
    ]);
  });

  it('keeps unknown fields, and warns only of those that look like a slip', () => {
    const { valid, findings, unknown_fields, manifest } = check(`owner: us
x-anchors: {}
workflow: {}
pipelines:
  ci:
    team: web
    aproval: required
    steps: [{ run: make, needs: [] }]
`);
    expect(valid).toBe(true);
    expect(findings.map(({ line, remedy }) => [line, remedy])).toEqual([
      [3, 'Did you mean workflows?'],
      [7, 'Did you mean approval?'],
      [8, 'Did you mean depends_on?'],
    ]);
    expect(unknown_fields).toEqual(['owner', 'pipelines.ci.team']);
    expect(manifest.automation.flows[0].definition.team).toBe('web');
  });

  it('finds mistakes in sections that have no effect, and they stop nothing', () => {
    const text = `x-cirrata: { verify: make }
services:
  api: { build: { dockerfile: x }, x-eve: { role: jbo } }
x-eve:
  packs: [{ source: owner/repo }]
`;
    const { valid, findings } = check(text);
    expect(valid).toBe(false);
    expect(places(findings, 'error')).toEqual([
      [3, 'services.api.build.context'],
      [3, 'services.api.x-eve.role'],
      [5, 'x-eve.packs.0.ref'],
    ]);
    expect(places(findings, 'warning')).toEqual([
      [2, 'services'],
      [5, 'x-eve.packs'],
    ]);
    const { settings, notices } = parseManifest(Buffer.from(text));
    expect(settings.verify).toBe('make');
    expect(notices).toContainEqual(expect.stringContaining('line 3: services.api.x-eve.role'));
  });

  it('takes harness_preference over the older spellings, field by field', () => {
    const defaults = {
      harness: 'claude',
      harness_options: { model: 'old', reasoning_effort: 'low' },
      harness_preference: { harness: 'codex', options: { model: 'new' } },
    };
    expect(check({ x_eve: { defaults } }).manifest.settings).toMatchObject({
      harness: 'codex',
      harness_options: { model: 'new', reasoning_effort: 'low' },
    });
  });

  it('keeps a version or a code as it is spelt', () => {
    const { settings } = check(
      'x-eve: { defaults: { env_overrides: { A: 1.10, B: 007, C: 8080 }, hints: { max_cost: 2.50 } } }',
    ).manifest;
    expect(settings.env_overrides).toEqual({ A: '1.10', B: '007', C: '8080' });
    expect(settings.job_defaults.hints.max_cost).toEqual({ currency: 'usd', amount: 2.5 });
  });

  it('warns where YAML drops the ! of a command', () => {
    const { warnings } = check('x-cirrata:\n  verify: ! grep -r TODO src');
    expect(warnings).toEqual([expect.stringMatching(/line 2: .*tag.*quotes/)]);
  });

  it('names the secrets of steps and of the registry too', () => {
    const { manifest } = check({
      registry: { auth: { token_secret: 'REGISTRY' } },
      pipelines: { ci: { steps: [{ run: 'make', requires: { secrets: 'STEP' } }] } },
    });
    expect(manifest.settings.named_secrets).toEqual(['REGISTRY', 'STEP']);
  });

  it('takes what docs/manifest.md shows, with no warning', () => {
    expect(DOCUMENTED.length).toBeGreaterThan(1);
    for (const text of DOCUMENTED) {
      expect(check(text)).toMatchObject({ errors: [], warnings: [], unknown_fields: [] });
    }
  });
});

it('settings that were stored without job defaults still open', () => {
  const { job_defaults: _, ...older } = DEFAULT_SETTINGS;
  expect(Settings.parse(older)).toEqual(DEFAULT_SETTINGS);
});

describe('anchors', () => {
  it('may be used hundreds of times, and a key beside a merge wins wherever it stands', () => {
    const flows = Array.from({ length: 150 }, (_, n) => `  f${n}: { timeout: 9, <<: [*a, *b] }`);
    const { manifest } = check(`x-a: &a { timeout: 1, steps: [{ run: first }] }
x-b: &b { steps: [{ run: second }], approval: required }
pipelines:
${flows.join('\n')}`);
    expect(manifest.automation.flows[149]).toMatchObject({
      needs_approval: true,
      steps: [{ work: { text: 'first' }, hints: { timeout_seconds: 9 } }],
    });
  });

  const doubling = (first, next) =>
    [
      `a0: &a0 ${first}`,
      ...Array.from({ length: 70 }, (_, n) => `a${n + 1}: &a${n + 1} ${next(`*a${n}`)}`),
    ].join('\n');

  it.each([
    ['lists that multiply', doubling('[x]', (a) => `[${a}, ${a}]`), 'aliases add over 2 MB'],
    ['merges that multiply', doubling('{x: 1}', (a) => `{<<: [${a}, ${a}]}`), 'aliases add over'],
    [
      'a long text',
      `a: &a ${'x'.repeat(100_000)}\nb: [${Array(30).fill('*a')}]`,
      'line 2: aliases',
    ],
    ['a chain', doubling('x', (a) => `[${a}]`), 'nest over 64 levels'],
    ['a circle', 'a: &a\n  b: *a', 'line 2: the alias *a is inside its own anchor'],
    ['a circle of merges', 'a: &a\n  <<: *a', 'line 2: the alias *a is inside its own anchor'],
    ['a glob without quotes', 'a: 1\nb: *main', 'line 2: the alias *main has no anchor'],
    ['a merge of text', 'a: { <<: text }', '<< takes a map'],
  ])('are refused if they make %s', (_what, text, message) => {
    expect(check(text).errors).toEqual([expect.stringContaining(message)]);
  });
});

it('a manifest may have 1 MB, and a byte more is refused unread', () => {
  const full = `#${'x'.repeat(2 ** 20 - 1)}`;
  expect(check(full).valid).toBe(true);
  expect(check(`${full}x`).errors).toEqual([expect.stringContaining('over 1 MB')]);
  expect(check('['.repeat(2 ** 20 + 1)).errors).toEqual([expect.stringContaining('over 1 MB')]);
});

it('a heap of mistakes is cut short, and says so', () => {
  const { errors, warnings } = check({ services: { a: { ports: Array(300).fill([]) } } });
  expect(errors).toHaveLength(100);
  expect(warnings.at(-1)).toBe('200 more findings are left out.');
});

describe('the JSON Schema', () => {
  const published = JSON.parse(readFileSync('schema/manifest.json', 'utf8'));
  const accepts = new Ajv({ allowUnionTypes: true }).compile(published);

  it('is what `cirrata manifest schema` prints', () => {
    expect(published).toEqual(JSON.parse(JSON.stringify(manifestJsonSchema())));
  });

  it('takes what is valid', () => {
    for (const text of [...DOCUMENTED, 'environments: { test: }', EVE_SAMPLE ?? '{}']) {
      accepts(parse(text, { merge: true }));
      expect(accepts.errors).toBeNull();
    }
  });

  it.each([
    { 'x-cirrata': { verfy: 'make' } },
    { pipelines: { ci: { steps: [{ action: { type: 'deplyo' } }] } } },
    { workflows: { ci: { steps: 'make' } } },
    { services: { api: { 'x-eve': { role: 'jbo' } } } },
  ])('refuses %j', (manifest) => {
    expect(accepts(manifest)).toBe(false);
  });
});
