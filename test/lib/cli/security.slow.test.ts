import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../../support/http-api.ts';
import { createRepository } from '../../support/repository.ts';
import { BUILT_CLI, startCirrata } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { jsonOf, refused } from './fixtures.ts';

const MANIFEST = `x-eve:
  requires: { secrets: [NPM_TOKEN] }
x-cirrata:
  guard:
    rules: [{ name: no-greeting, command: echo hello, action: kill }]
`;

let cirrata;
let project;
const json = (...args) => jsonOf(cirrata, args);
const printed = async (...args) => (await cirrata.cli(args)).stdout;
const secretsOf = async (scope) => (await cirrata.get(`${scope}/secrets`)).data;

function fileWith(content, encoding) {
  const file = join(tempFolder(), '.env');
  writeFileSync(file, content, encoding);
  return file;
}

beforeAll(async () => {
  cirrata = await startCirrata({ arms: 1 });
  project = await cirrata.addProject(createRepository({ '.eve/manifest.yaml': MANIFEST }).path);
});
afterAll(() => cirrata.stop());

test('an import with a bad line names it without its text, and sets nothing', async () => {
  const answer = await cirrata.cli(['secrets', 'import', fileWith('GOOD=1\nhunter2 hunter2\n')]);

  expect(answer).toEqual(refused(2, 'line 2'));
  expect(answer.stderr).not.toContain('hunter2');
  expect(await secretsOf('/system')).toEqual([]);
});

test('a value so short that it would garble output is set with a warning', async () => {
  const scope = ['--user', 'me'];
  expect(await printed('secrets', 'list', ...scope)).toContain('No secret is set for you');
  expect(await printed('secrets', 'set', 'PORT', '3000', ...scope)).toContain('characters: PORT');
  expect(await cirrata.cli(['secrets', 'set', 'PORT=3000'])).toEqual(refused(2, 'not ='));
});

test('a job gets what was imported from UTF-16 with CRLF, as a file once its type is changed', async () => {
  const file = fileWith('\ufeffexport LINES="a=1\r\n#b"\r\nEMPTY=\r\n', 'utf16le');
  const scope = ['--project', project.id];

  expect(await json('secrets', 'import', file, ...scope)).toEqual({
    imported: ['LINES'],
    skipped: ['EMPTY'],
  });
  await json('secrets', 'update', 'LINES', '--type', 'file', ...scope);

  const env_overrides = { AT: `\${secret.LINES}` };
  const result = await cirrata.runJob(project, 'tr a-z A-Z < "$AT"', { env_overrides });
  expect(result.resultText.trim()).toBe('A=1\n#B');
});

test.runIf(process.platform === 'linux')(
  'a terminal is asked for a value, and never shows it',
  async () => {
    const command = `${process.execPath} ${BUILT_CLI} secrets set TYPED`;
    const terminal = spawn('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
      env: { PATH: process.env.PATH, HOME: cirrata.home },
    });
    let screen = '';
    terminal.stdout.on('data', (text) => {
      screen += text;
    });
    await eventually(() => expect(screen).toContain('Value of TYPED'));

    terminal.stdin.write('ab-typed-by-a-person-yz\r');

    expect(await once(terminal, 'close')).toEqual([0, null]);
    expect(screen).not.toContain('typed-by');
    expect((await cirrata.get('/system/secrets/TYPED')).masked_value).toBe('ab****yz');
  },
);

test('validate exits with 1 and a command that, once run, satisfies it', async () => {
  const { code, stdout } = await cirrata.cli(['secrets', 'validate']);
  expect(code).toBe(1);

  const [, remedy] = /^ {2}cirrata (secrets set NPM_TOKEN .*)$/m.exec(stdout);
  await jsonOf(cirrata, remedy.split(' '), { input: 'for-the-registry' });

  expect(await printed('secrets', 'validate')).toBe('Set: NPM_TOKEN.\n');
});

test("only the webhook's secret is made up and exported, and it is made once", async () => {
  const keys = ['--keys', 'GITHUB_WEBHOOK_SECRET'];
  expect(await printed('secrets', 'ensure', ...keys)).toContain('is made');
  const exported = await printed('secrets', 'export', ...keys);
  expect(exported).toMatch(/^GITHUB_WEBHOOK_SECRET=\S{32,}\n$/);

  expect(await printed('secrets', 'ensure', ...keys)).toContain('was there already');
  expect(await printed('secrets', 'export', ...keys)).toBe(exported);
  expect(await cirrata.cli(['secrets', 'export', '--keys', 'LINES'])).toEqual(
    refused(2, 'only GITHUB_WEBHOOK_SECRET'),
  );
});

test('a killed job is found in the audit log and the incidents, and its incident resolved', async () => {
  const job = await cirrata.addJob(project, 'echo hello');
  await cirrata.resultOf(job);

  const blocked = await json('activity', '--type', 'guard', '--result', 'blocked');
  expect(blocked.data).toMatchObject([{ actor: job.id, action: 'guard.kill' }]);
  const [incident] = (await json('incidents', 'list', '--job', job.id, '--status', 'open')).data;
  expect(await printed('incidents', 'list')).toMatch(/ open .* no-greeting$/m);

  await json('incidents', 'resolve', incident.id, '--comment', 'Only a drill');

  expect(await printed('incidents', 'show', incident.id)).toMatch(/resolved.*Only a drill/s);
  expect((await json('incidents', 'list', '--status', 'open')).data).toEqual([]);
});
