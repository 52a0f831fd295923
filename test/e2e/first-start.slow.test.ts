import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { freshClone, MACHINE_ENVIRONMENT, runOnMachine } from '../support/fresh-machine.ts';
import { tempFolder } from '../support/temp-folder.ts';

const NOBODY = 65534;

function expectDemo(output) {
  expect(output).toMatch(/scripted/i);
  expect(output.match(/^\s*[0-9a-f]{7} /gm).length).toBeGreaterThanOrEqual(6);
  expect(output).toMatch(/fail 0/);
  expect(output).toContain('--repo');
}

/** Root hands the clone to an ordinary user with an empty home. demo.slow.test.ts has its own run. */
function asOrdinaryUser(cwd) {
  if (process.getuid() !== 0) return { env: { XDG_CONFIG_HOME: tempFolder() } };
  const home = tempFolder();
  const npmSettings = join(homedir(), '.npmrc');
  if (existsSync(npmSettings)) copyFileSync(npmSettings, join(home, '.npmrc'));
  execFileSync('chown', ['-R', `${NOBODY}:${NOBODY}`, cwd, home]);
  // npm has exported root's own folders among its settings.
  const roots = Object.keys(MACHINE_ENVIRONMENT).filter(
    (name) => name !== 'PATH' && MACHINE_ENVIRONMENT[name].startsWith(homedir()),
  );
  const env = { ...Object.fromEntries(roots.map((name) => [name, undefined])), HOME: home };
  return { env, uid: NOBODY, gid: NOBODY };
}

it('on a fresh clone, `npm start` alone runs the demo and exits 0', async () => {
  const cwd = freshClone();

  expectDemo(await runOnMachine('npm', ['start'], { cwd, ...asOrdinaryUser(cwd) }));
});
