import { describe, expect, it } from 'vitest';
import { CannotRun } from '../../../../lib/domain/errors.ts';
import { parseManifest } from '../../../../lib/domain/manifest/parse.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/domain/manifest/schema.ts';

const MANIFEST = `# Our settings
name: shop
x-cirrata:
  max_arms: 12
  verify: npm test -- --grep "naïve"
  land:
    branch: robots/main
x-eve:
  defaults:
    harness: codex
    harness_options: { model: some-model, reasoning_effort: high }
`;

const SETTINGS = {
  guard: { rules: [], allow: [] },
  network_allow: [],
  permission_policy: null,
  env_name: null,
  env_overrides: {},
  required_secrets: [],
  named_secrets: [],
  job_defaults: { hints: {}, git: {}, workspace: {} },
  plans: [],
  claims: { mode: 'lazy', shared: [] },
  phase_end: { verification: false, documentation: false },
  max_arms: 12,
  verify: 'npm test -- --grep "naïve"',
  land_branch: 'robots/main',
  harness: 'codex',
  harness_options: { model: 'some-model', reasoning_effort: 'high' },
};

const parse = (content) => parseManifest(Buffer.from(content));
const edited = (from, to) => MANIFEST.replace(from, to);

describe('a manifest', () => {
  it.each([
    ['as it is', MANIFEST],
    ['with a byte-order mark', `\uFEFF${MANIFEST}`],
    ['with CRLF', edited(/\n/g, '\r\n')],
    ['with CR alone', edited(/\n/g, '\r')],
    ['in UTF-16', Buffer.from(`\uFEFF${MANIFEST}`, 'utf16le')],
    ['in Windows-1252', Buffer.from(MANIFEST, 'latin1')],
    [
      'with a stray byte in a comment',
      Buffer.concat([Buffer.of(35, 0x92, 10), Buffer.from(MANIFEST)]),
    ],
    ['with a number in quotes', edited('12', '"12"')],
    ['with document markers', `---\n${MANIFEST}...\n`],
    ['with x_eve', edited('x-eve', 'x_eve')],
    ['with a merge key', edited('max_arms: 12', '<<: { max_arms: 12 }')],
  ])('gives its settings %s', (_how, content) => {
    expect(parse(content)).toEqual({ settings: SETTINGS, notices: [] });
  });

  it.each(['', '# Nothing yet\n', 'x-cirrata:\nx-eve:\n', 'x-cirrata: { land: }'])(
    'gives the defaults when it is %j',
    (content) => {
      expect(parse(content)).toEqual({ settings: DEFAULT_SETTINGS, notices: [] });
    },
  );

  it.each([
    ['false', 'false'],
    ['|\r\n    make\r\n    make test\r\n', 'make\nmake test\n'],
  ])('takes %j for a command', (written, verify) => {
    expect(parse(`x-cirrata:\n  verify: ${written}`).settings.verify).toBe(verify);
  });

  it('names what it sets to no effect', () => {
    const { settings, notices } = parse(`${MANIFEST}    hints: { gates: [] }\nservices: {}\n`);
    expect(settings).toEqual(SETTINGS);
    expect(notices).toEqual([
      '.eve/manifest.yaml: this version does not support x-eve.defaults.hints.gates, services.',
    ]);
  });

  it('gives its hosts and its guard rules', () => {
    const more = `  network: { allow: [Docs.Example.com] }
  guard: { rules: [{ name: mine, command: make deploy, action: deny }] }
  max_arms`;
    expect(parse(edited('  max_arms', more)).settings).toMatchObject({
      network_allow: ['docs.example.com'],
      guard: { rules: [{ name: 'mine', action: 'deny' }] },
    });
  });
});

describe('a manifest that cannot be used', () => {
  const utf32 = Buffer.from([...'\uFEFFx-cirrata: {}'].join('\0'), 'utf16le');

  it.each([
    [edited('verify', 'verfy'), 'line 5: x-cirrata.verfy: is not a known setting'],
    [
      'x-cirrata:\n  network: { allow: ["https://a.example/"] }',
      'line 2: x-cirrata.network.allow.0',
    ],
    [
      'x-cirrata:\n  guard:\n    allow: [{ rule: none, path: a }]',
      'line 3: x-cirrata.guard.allow.0.rule',
    ],
    ['x-eve:\n  defaults: { hints: { permission_policy: ask } }', 'line 2: x-eve.defaults.hints'],
    [edited('land:', 'landing:'), 'line 6: x-cirrata.landing: is not a known setting'],
    [edited('12', '0'), 'line 4: x-cirrata.max_arms: must be a whole number from 1 to 1000'],
    [edited('12', 'many'), 'line 4: x-cirrata.max_arms: must be a whole number'],
    [edited(/npm.*/, '" "'), 'line 5: x-cirrata.verify: must not be empty'],
    [edited(/npm.*/, '[make, test]'), 'line 5: x-cirrata.verify: '],
    [edited('robots/main', '--force'), 'line 7: x-cirrata.land.branch: must be a git branch name'],
    [edited('some-model', '--yolo'), 'line 11: x-eve.defaults.harness_options.model: '],
    ['a: &a { max_arms: 0 }\nx-cirrata: *a', 'line 2: x-cirrata.max_arms: '],
    [edited('  max_arms', '\tmax_arms'), 'line 4: Tabs'],
    [`${MANIFEST}x-cirrata: {}\n`, 'line 12: Map keys must be unique'],
    [`${MANIFEST}---\nname: other\n`, 'line 12: a second document starts'],
    [`\`\`\`yaml\n${MANIFEST}\`\`\`\n`, 'line 1: a Markdown code fence'],
    [edited('name: ', 'name:\u00a0'), 'line 2: a no-break space'],
    [utf32, 'line 1: holds a NUL. Save the file as UTF-8'],
    ['- one\n- two\n', 'line 1: the top level: '],
  ])('is refused with the line and the cause (%#)', (content, message) => {
    expect(() => parse(content)).toThrow(CannotRun);
    expect(() => parse(content)).toThrow(`.eve/manifest.yaml, ${message}`);
  });

  it.each(['x_cirrata', 'X-Cirrata', 'cirrata', 'x-cirata', 'x–cirrata', 'x-cirrata\u200b'])(
    'is refused, rather than let work land unchecked, if its section is spelt %j',
    (key) => {
      expect(() => parse(edited('x-cirrata', key))).toThrow(
        `line 3: ${key}: must be spelt x-cirrata`,
      );
    },
  );

  it.each(['', '\u00a0\u00a0'])('is refused if verify is indented by %j', (indent) => {
    expect(() => parse(`x-cirrata:\n${indent}verify: make\n`)).toThrow(/line 2: .*belongs under/);
  });

  it('is refused if its aliases lead nowhere, or multiply without bound', () => {
    const levels = Array.from(
      { length: 9 },
      (_, n) => `a${n + 1}: &a${n + 1} [${Array(9).fill(`*a${n}`)}]`,
    );
    expect(() => parse('x-cirrata: *nothing')).toThrow(CannotRun);
    expect(() => parse(['a0: &a0 [x]', ...levels].join('\n'))).toThrow(CannotRun);
  });
});
