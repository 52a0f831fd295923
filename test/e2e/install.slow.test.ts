import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freshClone, MACHINE_ENVIRONMENT, runOnMachine } from '../support/fresh-machine.ts';
import { httpApi } from '../support/http-api.ts';
import { createRepository, planOf, scriptManifest } from '../support/repository.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { TOOLS_FOLDER } from '../support/tools.ts';

async function packed(source) {
  const folder = tempFolder();
  const listing = await runOnMachine('npm', ['pack', '--silent', '--pack-destination', folder], {
    cwd: source,
  });
  return join(folder, listing.trim().split('\n').at(-1));
}

describe('installed outside the checkout', () => {
  it.each([
    ['npm pack', packed],
    ['a local git URL', (source) => `git+file://${source}`],
  ])('from %s, `cirrata up` runs a job and a plan', async (_, specifierOf) => {
    const source = freshClone();
    const folder = tempFolder();
    writeFileSync(join(folder, 'package.json'), '{}');
    await runOnMachine('npm', ['install', await specifierOf(source)], { cwd: folder });
    rmSync(source, { recursive: true });

    const repository = createRepository({
      '.project/plan.md': planOf('touch installed'),
      '.eve/manifest.yaml': scriptManifest(),
    });
    const up = spawn(
      join(folder, 'node_modules', '.bin', 'cirrata'),
      ['up', '--json', '--port', '0', '--data', tempFolder(), '--repo', repository.path],
      {
        env: {
          ...MACHINE_ENVIRONMENT,
          XDG_CONFIG_HOME: tempFolder(),
          CIRRATA_TOOLS_DIR: TOOLS_FOLDER,
        },
        stdio: ['ignore', 'pipe', 'inherit'],
      },
    );
    const exited = once(up, 'exit');
    onTestFinished(() => up.kill());
    const [line] = await Promise.race([once(createInterface(up.stdout), 'line'), exited]);
    const { url, token } = JSON.parse(line);
    const api = httpApi(url, token);

    const [project] = (await api.get('/projects')).data;
    const script = 'eve job current >&2 && echo ran';
    expect(await api.runJob(project, script)).toMatchObject({ resultText: 'ran\n' });
    await api.settled(project);
    expect(repository.files('cirrata/main')).toContain('installed');
    up.kill('SIGINT');
    expect(await exited).toEqual([0, null]);
  });
});
