import { describe, expect, it } from 'vitest';
import { automationOf, manifestOf } from '../../../../lib/domain/manifest/store.ts';
import { variable } from '../../../support/manifests.ts';
import { addPerson } from '../../../support/people.ts';
import { reportSync, withManifest } from '../../../support/pretend-arm.ts';
import { createRepository } from '../../../support/repository.ts';
import { refused, useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();

const path = (rest = '') => `/projects/${shop.project.id}/manifest${rest}`;
const withFlow = (name, more = '') =>
  `pipelines:\n  ${name}:\n    manual: true\n    steps: [{ run: make }]\n${more}`;
const stored = () => manifestOf(shop.plane.contexts.brain, shop.project.id);
const pipelines = async () => (await shop.api.get(path())).pipelines;
const BROKEN = { settings: null, manifest: { problem: 'Line 3 is wrong.' } };

async function sync(findings) {
  await shop.api.post(`/projects/${shop.project.id}/sync`);
  await reportSync(await shop.take(), shop.repository, findings);
}

describe("the manifest of the project's branch", () => {
  it('comes into force with a sync, is written once, and goes with the file', async () => {
    expect(await shop.api.request('GET', path())).toMatchObject(refused(404, 'cirrata init'));
    const yaml = withFlow('ci', `  quiet: { steps: [{ run: ${'x'.repeat(250_000)} }] }\n`);
    await sync(withManifest(yaml));

    const row = await stored();
    expect(row.triggers).toEqual([{ kind: 'pipeline', name: 'ci', triggers: [{ on: 'manual' }] }]);
    expect(JSON.stringify(row).length).toBeLessThan(10_000);
    expect((await automationOf(shop.plane.contexts.brain, row)).flows).toHaveLength(2);
    expect(await shop.api.get(path())).toMatchObject({
      ...{ source: 'branch', branch: 'main', git_sha: shop.repository.git('rev-parse', 'HEAD') },
      ...{ yaml, manifest_hash: row.hash, pipelines: ['ci', 'quiet'], head_problem: null },
    });

    await sync(withManifest(yaml.replaceAll('\n', '\r\n')));
    expect((await stored()).rev).toBe(row.rev);
    await sync({});
    expect(await stored()).toBeNull();
  });

  it('stays while a newer one is broken, and the reason goes once that is taken back', async () => {
    await sync(BROKEN);
    expect(await shop.api.request('GET', path())).toMatchObject(refused(404, 'Line 3 is wrong.'));
    await sync(withManifest(withFlow('ci')));
    await sync(BROKEN);
    expect(await shop.api.get(path())).toMatchObject({
      pipelines: ['ci'],
      head_problem: 'Line 3 is wrong.',
    });
    await sync(withManifest(withFlow('ci')));
    expect((await shop.api.get(path())).head_problem).toBeNull();
  });

  it('goes with its schedules when the project moves, and is read again if it is the same', async () => {
    const found = withManifest(withFlow('ci', "    trigger: { cron: '@yearly' }"));
    const schedules = async () => (await shop.api.get(`/projects/${shop.project.id}/cron`)).data;
    await sync(found);
    expect(await schedules()).toHaveLength(1);
    const other = createRepository();
    await shop.api.patch(`/projects/${shop.project.id}`, { repo_url: other.path });
    expect([await stored(), await schedules()]).toEqual([null, []]);
    await reportSync(await shop.take(), other, found);
    expect(await pipelines()).toEqual(['ci']);
  });
});

describe('a manifest that is posted', () => {
  it("is in force until the branch's manifest changes", async () => {
    await sync(withManifest(withFlow('first')));
    const posted = await shop.api.post(path(), { yaml: withFlow('posted') });
    expect(posted).toMatchObject({ source: 'api', git_sha: null, warnings: [] });
    const { rev } = await stored();
    await shop.api.post(path(), { yaml: withFlow('posted') });
    for (const findings of [BROKEN, withManifest(withFlow('first'))]) await sync(findings);
    expect((await stored()).rev).toBe(rev);

    await sync(withManifest(withFlow('second')));
    expect(await pipelines()).toEqual(['second']);
  });

  it("changes none of the branch's rules and defaults, and says so", async () => {
    const limit = (seconds) => `x-eve: { defaults: { hints: { timeout_seconds: ${seconds} } } }`;
    await sync(withManifest(limit(60)));
    const { warnings } = await shop.api.post(path(), { yaml: withFlow('ci', limit(9000)) });

    expect(warnings).toEqual([
      expect.stringContaining("differ from those of the project's branch"),
    ]);
    const { flows } = await automationOf(shop.plane.contexts.brain, await stored());
    expect(flows[0].steps[0].hints).toEqual({ timeout_seconds: 60 });
    expect((await shop.add({ phase: 'backlog' })).hints).toEqual({ timeout_seconds: 60 });
  });

  it('is refused if it is wrong or too large, or comes from a member', async () => {
    const post = (yaml, api = shop.api) => api.request('POST', path(), { yaml });
    expect(await post('a: 1\npipelines: { ci: {} }')).toMatchObject(refused(400, 'line 2'));
    expect(await post(`#${'x'.repeat(2 ** 20)}`)).toMatchObject(refused(400, 'at most 1 MB'));
    const member = await addPerson(shop.api, { id: shop.project.org_id }, 'member');
    expect(await post(withFlow('ci'), member)).toMatchObject(refused(403, 'projects:write'));
    expect(await stored()).toBeNull();
  });
});

describe('validation', () => {
  const yaml = `x-eve: { requires: { secrets: [SET] } }
pipelines:
  ci:
    steps:
      - run: make
        requires: { secrets: [DB_PASWORD] }
        env_overrides: { A: '${variable('secret.SET')}' }
`;
  const validate = (fields) => shop.api.post(path('/validate'), { manifest_yaml: yaml, ...fields });

  it('warns of a secret that is not set, and fails on it only if strict', async () => {
    for (const key of ['SET', 'DB_PASSWORD']) {
      await shop.api.post(`/projects/${shop.project.id}/secrets`, { key, value: 'x' });
    }
    const unset = [expect.stringMatching(/line 6: .*DB_PASWORD is not set.*DB_PASSWORD/)];
    expect(await validate({})).toMatchObject({ valid: true, warnings: [] });
    expect(await validate({ validate_secrets: true })).toMatchObject({
      valid: true,
      warnings: unset,
      secret_validation: { missing: [{ key: 'DB_PASWORD', suggestion: 'DB_PASSWORD' }] },
    });
    expect(await validate({ strict: true })).toMatchObject({ valid: false, errors: unset });
    expect(await shop.api.request('POST', path(), { yaml, strict: true })).toMatchObject(
      refused(400, 'DB_PASWORD is not set'),
    );
    expect(await stored()).toBeNull();

    await shop.api.post(path(), { yaml });
    const inForce = await validate({ manifest_yaml: undefined, strict: true });
    expect(inForce.errors).toEqual(unset);
  });

  it('answers 200 with the errors of a manifest that is broken', async () => {
    expect(await validate({ manifest_yaml: 'a: [', strict: true })).toMatchObject({
      valid: false,
      errors: [expect.stringContaining('line 1')],
    });
  });
});
