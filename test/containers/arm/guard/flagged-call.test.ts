import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { describeCall, digestOf } from '../../../../containers/arm/guard/flagged-call.ts';
import { followLinks } from '../../../../containers/arm/guard/follow-links.ts';
import { redactingLog } from '../../../../containers/arm/secrets/redacting-log.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const sandboxIn = (folder) => ({ folder, workspace: `${folder}/workspace` });
const callIn = ({ workspace }, fields = {}) => ({
  ...{ tool: 'Bash', command: `make -C ${workspace}`, edits: [], cwd: workspace },
  ...fields,
});

describe('a call that a person is asked about', () => {
  const [first, later] = [sandboxIn('/work/a'), sandboxIn('/work/b')];
  const shown = (fields) => describeCall(callIn(first, fields), first, (text) => text);

  it('is the same call in a later attempt, and no other call is', () => {
    const digest = digestOf(callIn(first), first);
    const others = [{ command: 'make' }, { cwd: '/tmp' }, { change: 'x' }, { edits: ['/x'] }];

    expect(digestOf(callIn(later), later)).toBe(digest);
    for (const other of others) expect(digestOf(callIn(first, other), first)).not.toBe(digest);
  });

  it('hides nothing from the person without saying so', () => {
    expect(shown({ command: 'ls \u001b]0;x\u0007\r\u202e', cwd: '/work/a/workspace/src' })).toBe(
      '(in src) ls \\u{1b}]0;x\\u{7}\\u{d}\\u{202e}',
    );
    expect(shown({ command: 'x'.repeat(5000) })).toMatch(/^x{2900}\n\[2100 more characters/);
  });
});

it('follows links to what is not there yet, through .., and not for ever', () => {
  const folder = tempFolder();
  mkdirSync(join(folder, 'a/b'), { recursive: true });
  const links = { deep: 'a/b', dangling: '/nowhere/file', circle: 'circle' };
  for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, name));

  expect(
    ['deep/../new', 'dangling', 'circle'].map((path) => followLinks(`${folder}/${path}`)),
  ).toEqual([`${folder}/a/new`, '/nowhere/file', `${folder}/circle`]);
  expect(followLinks('/dev/stdout')).toBe('/dev/stdout');
});

it("keeps a secret out of the arm's own log, also in an error's stack and causes", () => {
  const error = vi.fn();
  const failure = new Error('git: hunter2', {
    cause: Object.assign(new Error('x'), { args: ['hunter2'] }),
  });
  failure.cause.cause = failure;

  redactingLog({ error }, (text) => text.replaceAll('hunter2', '*')).error('At hunter2', {
    error: failure,
  });

  expect(error.mock.calls).toMatchObject([
    ['At *', { error: { message: 'git: *', cause: { args: ['*'] } } }],
  ]);
  expect(JSON.stringify(error.mock.calls)).not.toContain('hunter2');
});
