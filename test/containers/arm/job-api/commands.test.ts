import { execFile } from 'node:child_process';
import { chmod, copyFile, mkdir, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, it } from 'vitest';
import { JobCommands } from '../../../../containers/arm/job-api/commands.ts';
import { nodeForAgents } from '../../../../containers/arm/job-api/node-for-agents.ts';
import { IS_ROOT, scratchFolder } from '../sandbox/fixtures.ts';

const NOBODY = 65_534;

describe.runIf(IS_ROOT)("a job's commands", () => {
  it('run under another user id, though Node and the CLI are in a closed home', async () => {
    const root = await scratchFolder();
    const [home, tools, commands] = ['home', 'tools', "it's here"].map((name) => join(root, name));
    await mkdir(home, 0o700);
    await mkdir(commands);
    await chmod(commands, 0o711);
    await copyFile(process.execPath, join(home, 'node'));
    await writeFile(join(home, 'cli.mjs'), 'console.log(process.argv.slice(2))', { mode: 0o600 });

    const sources = {
      cliFile: join(home, 'cli.mjs'),
      node: join(home, 'node'),
      toolsFolder: tools,
    };
    await new JobCommands(commands, sources).fillOnce();

    const env = { PATH: commands, NODE_OPTIONS: '--require ./missing' };
    for (const name of ['cirrata', 'eve']) {
      const options = { uid: NOBODY, gid: NOBODY, cwd: '/', env };
      const { stdout } = await promisify(execFile)(name, ['--env-file', 'a b'], options);
      expect(stdout).toBe("[ '--env-file', 'a b' ]\n");
    }
    expect((await stat(await nodeForAgents(sources.node, tools))).mode & 0o777).toBe(0o755);
  });

  it('need no copy of a program that anyone may run', async () => {
    expect(await nodeForAgents('/bin/sh', '/nonexistent')).toBe('/bin/sh');
  });
});
