import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { eventually } from '../../support/http-api.ts';
import { BUILT_CLI, startCirrata } from '../../support/running-cirrata.ts';
import { jsonOf } from './fixtures.ts';

let cirrata;
beforeAll(async () => {
  cirrata = await startCirrata({ arms: 1 });
});
afterAll(() => cirrata.stop());

test.runIf(process.platform === 'linux').each([
  ['Enter', '\r', 1],
  ['Ctrl-C', '\x03', 1],
  ['y', 'y\r', 0],
])('a terminal is asked before an org is deleted, and %s decides', async (name, keys, exitCode) => {
  const org = await cirrata.post('/orgs', { name });
  const command = `${process.execPath} ${BUILT_CLI} org delete ${org.id}`;
  const terminal = spawn('script', ['--quiet', '--return', '--command', command, '/dev/null'], {
    env: { PATH: process.env.PATH, HOME: cirrata.home },
  });
  let screen = '';
  terminal.stdout.on('data', (text) => {
    screen += text;
  });
  await eventually(() => expect(screen).toMatch(/This deletes the org.*\[y\/N\]/s));

  terminal.stdin.write(keys);

  expect(await once(terminal, 'close')).toEqual([exitCode, null]);
  const { deleted } = await cirrata.get(`/orgs/${org.id}?include_deleted=true`);
  expect(deleted).toBe(exitCode === 0);
});

test('after a rotation, `up` on the same data folder prints and saves the new key', async () => {
  const { key, profiles } = await jsonOf(cirrata, ['admin', 'rotate-key', '--yes']);
  expect([key === cirrata.token, profiles]).toEqual([false, ['local']]);
  await cirrata.stop();

  cirrata = await startCirrata({ arms: 1, data: cirrata.data });

  expect(cirrata.token).toBe(key);
  expect(await jsonOf(cirrata, ['auth', 'status'])).toMatchObject({
    profile: 'local',
    is_admin: true,
  });
});
