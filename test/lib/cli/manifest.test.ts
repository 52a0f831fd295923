import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parsePlan } from '../../../lib/domain/plan-files/parse.ts';
import { newShell } from '../../support/cli-in-process.ts';
import { check } from '../../support/manifests.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { useWorkshop } from '../../support/workshop.ts';

const { cli } = newShell();

function fileWith(text) {
  const file = join(tempFolder(), 'manifest.yaml');
  writeFileSync(file, text);
  return file;
}

describe('with no server', () => {
  it('validate lists every error and warning, and exits 1', async () => {
    const file = fileWith('x-cirrata: { max_arms: 0 }\nservices: {}\npipelines: { ci: {} }\n');
    const { code, stdout, stderr } = await cli(['manifest', 'validate', file]);
    expect([code, stderr]).toEqual([1, `cirrata: ${file} has 2 errors.\n`]);
    expect(stdout.trim().split('\n')).toEqual([
      expect.stringContaining(`warning: ${file}, line 2: services`),
      expect.stringContaining(`error: ${file}, line 1: x-cirrata.max_arms`),
      expect.stringContaining(`error: ${file}, line 3: pipelines.ci.steps`),
    ]);

    const json = await cli(['manifest', 'validate', file, '--json']);
    expect([json.code, JSON.parse(json.stdout).valid]).toEqual([1, false]);
    expect(JSON.parse(json.stdout).findings[1]).toEqual({
      ...{ severity: 'error', file, line: 3, field: 'pipelines.ci.steps' },
      ...{ message: 'must have a step', remedy: expect.stringContaining('Add one') },
    });
  });

  it('validate exits 0 on warnings alone, 1 on a file over 1 MB, and 2 on none', async () => {
    const codeOf = async (file) => (await cli(['manifest', 'validate', file])).code;
    expect(await codeOf(fileWith('services: {}'))).toBe(0);
    expect(await codeOf(fileWith('#'.repeat(3 * 2 ** 20)))).toBe(1);
    expect(await codeOf(join(tempFolder(), 'none.yaml'))).toBe(2);
  });

  it('schema prints the published JSON Schema', async () => {
    const { stdout } = await cli(['manifest', 'schema']);
    expect(JSON.parse(stdout)).toEqual(JSON.parse(readFileSync('schema/manifest.json', 'utf8')));
  });

  it('init writes a valid manifest and a plan that start nothing, and overwrites neither', async () => {
    const folder = tempFolder();
    const [manifest, plan] = ['.eve/manifest.yaml', '.project/plan.md'].map((one) =>
      join(folder, one),
    );
    expect((await cli(['init', folder])).code).toBe(0);

    const checked = check(readFileSync(manifest));
    expect(checked).toMatchObject({ valid: true, warnings: [], unknown_fields: [] });
    expect(checked.manifest.automation.flows.flatMap(({ triggers }) => triggers)).toEqual([]);
    expect(parsePlan(readFileSync(plan), 'plan.md').items).toEqual([]);
    const uncommented = readFileSync(manifest, 'utf8').replace(
      /# (verify|trigger| {2}github)/g,
      '$1',
    );
    expect(check(uncommented).manifest.automation.flows[0].triggers).toHaveLength(1);

    writeFileSync(plan, 'Mine');
    const again = JSON.parse((await cli(['init', folder, '--json'])).stdout);
    expect([again.created, again.kept.length, readFileSync(plan, 'utf8')]).toEqual([[], 2, 'Mine']);
  });
});

describe('with a server', () => {
  const shop = useWorkshop();
  const YAML =
    'x-eve: { requires: { secrets: [NPM_TOKEN] } }\nworkflows: { tidy: { steps: [{ run: make }] } }\n';
  const run = (...args) =>
    cli([...args, '--project', shop.project.id], {
      env: { CIRRATA_URL: shop.api.url, CIRRATA_TOKEN: shop.api.token },
    });

  it('sync puts a file in force, unless a strict check fails, and show shows it', async () => {
    const file = fileWith(Buffer.from(`\uFEFF${YAML}`, 'utf16le'));
    const unset = expect.stringContaining(`${file}, line 1: x-eve.requires.secrets.0: the secret`);
    const lenient = await run('manifest', 'validate', file, '--validate-secrets');
    expect(lenient).toMatchObject({ code: 0, stdout: unset });
    expect(await run('manifest', 'sync', file, '--strict')).toMatchObject({
      code: 1,
      stdout: unset,
    });
    expect((await run('manifest', 'show')).code).toBe(1);

    expect((await run('manifest', 'sync', file)).code).toBe(0);
    expect((await run('manifest', 'show')).stdout).toMatch(/Workflows +tidy/);
    expect((await run('manifest', 'show', '--yaml')).stdout).toBe(YAML);
  });

  it("project sync --strict stops at a secret that this repository's manifest lacks", async () => {
    const folder = tempFolder();
    mkdirSync(join(folder, '.eve'));
    writeFileSync(join(folder, '.eve/manifest.yaml'), YAML);
    const before = process.cwd();
    process.chdir(folder);
    try {
      const stopped = await run('project', 'sync', '--strict');
      expect(stopped).toMatchObject({ code: 1, stdout: expect.stringContaining('NPM_TOKEN') });
      expect((await shop.api.statusOf(shop.project)).synced).toBe(true);

      expect((await run('project', 'sync', '--validate-secrets')).code).toBe(0);
      expect((await shop.api.statusOf(shop.project)).synced).toBe(false);
    } finally {
      process.chdir(before);
    }
  });
});
