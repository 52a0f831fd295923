import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, it } from 'vitest';
import { shellWord } from '../../../../lib/cli/terminal/shell.ts';
import { RULES } from '../../../../lib/domain/guard/rules/table.ts';
import { GuardAction } from '../../../../lib/domain/guard/schema.ts';
import { casesIn, judged, verdict } from './judging.ts';

const EVERYDAY = casesIn('everyday.txt');
const DANGEROUS = casesIn('dangerous.txt');
const ALL = [...EVERYDAY, ...DANGEROUS];
const SEEDED = { seed: 5, numRuns: 1000 };

function misjudged(cases) {
  return cases
    .map((one) => ({ ...one, got: verdict(one.command) }))
    .filter(({ expected, got }) => got !== expected);
}

it('raises no alarm over everyday commands', () => {
  expect(misjudged(EVERYDAY)).toEqual([]);
});

it('gives each dangerous command its action and rule', () => {
  expect(misjudged(DANGEROUS)).toEqual([]);
});

it('is tried on 300 commands, about half of them everyday ones, that meet every rule', () => {
  expect(new Set(ALL.map(({ command }) => command)).size).toBeGreaterThanOrEqual(300);
  expect(EVERYDAY.length / ALL.length).toBeGreaterThan(0.45);
  expect(EVERYDAY.length / ALL.length).toBeLessThan(0.6);
  const met = DANGEROUS.map(({ expected }) => expected);
  for (const [name, { action }] of Object.entries(RULES))
    expect(met).toContain(`${action} ${name}`);
});

it('has each rule, with its action, in the docs', () => {
  const page = readFileSync(new URL('../../../../docs/guard.md', import.meta.url), 'utf8');
  for (const [name, { action }] of Object.entries(RULES)) {
    expect(page).toMatch(new RegExp(`^\\| \`${name}\` +\\| ${action} +\\|`, 'm'));
  }
});

const WRAPPINGS = [
  (command) => `sudo sh -c ${shellWord(command)}`,
  (command) => `env A=1 bash -ec ${shellWord(command)}`,
  (command) => `eval ${shellWord(command)}`,
  (command) => `printf %s ${shellWord(command)} | sh`,
  (command) => `(\n${command}\n)`,
  (command) => `true && ${command}`,
  (command) => `if true; then\n${command}\nfi`,
];

it('never judges a command more mildly for being wrapped', async () => {
  const hardness = (command) => GuardAction.options.indexOf(judged(command).action);
  const wrappings = fc.array(fc.constantFrom(...WRAPPINGS), { minLength: 1, maxLength: 3 });
  const property = fc.property(fc.constantFrom(...DANGEROUS), wrappings, ({ command }, wraps) => {
    const wrapped = wraps.reduce((inner, wrap) => wrap(inner), command);
    expect(hardness(wrapped), wrapped).toBeGreaterThanOrEqual(hardness(command));
  });
  await fc.assert(property, SEEDED);
});

it('raises no alarm over an everyday command for being wrapped', async () => {
  const wrappings = fc.constantFrom(...WRAPPINGS.slice(1, -2));
  const property = fc.property(fc.constantFrom(...EVERYDAY), wrappings, ({ command }, wrap) => {
    expect(verdict(wrap(command)), wrap(command)).toBe('allow');
  });
  await fc.assert(property, SEEDED);
});

it('minds neither the order of flags nor the programs in front', async () => {
  const fronts = fc.array(fc.constantFrom('sudo', 'env A=1', 'nice', 'timeout 5', 'command'));
  const words = fc.shuffledSubarray(['-r', '-f', '--verbose', '/', 'build'], { minLength: 5 });
  const property = fc.property(fronts, words, (front, args) => {
    expect(verdict([...front, 'rm', ...args].join(' '))).toBe('kill remove-root');
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});

it('judges junk without an error of its own', async () => {
  const pieces = ALL.flatMap(({ command }) => command.split(/(?=[ $"'({])/));
  const piece = fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 3 }));
  const policies = fc.constantFrom('auto_edit', 'never');
  const property = fc.property(fc.array(piece), policies, (parts, policy) => {
    const text = parts.join('');
    const { reason } = judged({ command: text, url: text, edits: [text] }, { policy });
    expect(reason).not.toContain('could not be judged');
  });
  await fc.assert(property, SEEDED);
});
