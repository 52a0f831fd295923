import { describe, expect, it } from 'vitest';
import { withGitDefaults } from '../../../../lib/domain/jobs/git-policy.ts';
import { asJob } from '../../../support/people.ts';
import { fail, reportSync, withManifest } from '../../../support/pretend-arm.ts';
import { node, refused, useWorkshop } from '../../../support/workshop.ts';

const DEFAULTS = {
  hints: { timeout_seconds: 600, max_tokens: 1000 },
  git: { branch: 'robots', commit: 'auto', push: 'on_success' },
  workspace: { mode: 'session', key: 'shared' },
};
const NARROWER = {
  hints: { timeout_seconds: 60, max_tokens: null },
  git: { push: 'never' },
  workspace: { mode: 'job' },
};

describe("the manifest's defaults", () => {
  const shop = useWorkshop();
  const add = (fields = {}) => shop.add({ phase: 'backlog', ...fields });

  async function useDefaults() {
    await shop.api.post(`/projects/${shop.project.id}/sync`);
    const findings = withManifest(JSON.stringify({ 'x-eve': { defaults: DEFAULTS } }));
    await reportSync(await shop.take(), shop.repository, findings);
  }

  it('fill in, field by field, what a request or a batch leaves out', async () => {
    await useDefaults();
    expect(await add()).toMatchObject(DEFAULTS);

    const [batched] = await shop.batch([node('one', { ...NARROWER, phase: 'backlog' })]);
    for (const { hints, git, workspace } of [await add(NARROWER), await shop.get(batched)]) {
      expect([hints, workspace]).toEqual([{ timeout_seconds: 60 }, { mode: 'job' }]);
      expect(git).toMatchObject({ branch: 'robots', commit: 'auto', push: 'never' });
    }
  });

  it('count when a request is checked for contradictions', async () => {
    const fields = { git: { create_branch: 'never' }, workspace: { key: 'mine' } };
    const validate = () =>
      shop.api.post(shop.jobsPath('/batch/validate'), { nodes: [node('one', fields)] });
    expect((await validate()).errors.map(({ field }) => field)).toEqual([
      'nodes.0.git.branch',
      'nodes.0.workspace.key',
    ]);
    expect(
      await shop.api.request('POST', shop.jobsPath(), { description: 'x', ...fields }),
    ).toMatchObject(refused(400, 'git.branch: is required'));

    await useDefaults();
    expect((await validate()).errors).toEqual([]);
    expect((await add(fields)).workspace).toEqual({ mode: 'session', key: 'mine' });
  });

  it('do not make a repeated request another one', async () => {
    const request = { description: 'x', phase: 'backlog' };
    const send = () =>
      shop.api.request('POST', shop.jobsPath(), request, { 'idempotency-key': 'k' });
    const first = await send();
    await useDefaults();
    expect(await send()).toMatchObject({ status: 201, body: { id: first.body.id } });
  });

  it("give a job's child nothing that the job lacks", async () => {
    await useDefaults();
    await shop.add(NARROWER);
    const claim = await shop.take();
    const api = await asJob(claim);
    for (const asked of [{}, { git: { commit: 'manual' }, hints: {} }]) {
      const child = await api.post(shop.jobsPath(), {
        description: 'x',
        phase: 'backlog',
        ...asked,
      });
      expect([child.hints, child.workspace]).toEqual([{ timeout_seconds: 60 }, { mode: 'job' }]);
      expect([child.git.push, child.git.branch]).toEqual(['never', undefined]);
    }
    await fail(claim);
  });
});

it.each([
  [
    { branch: 'a', create_branch: 'never', push: 'required' },
    { land: true },
    { push: 'never', create_branch: 'if_missing' },
  ],
  [
    { ref: 'v1', ref_policy: 'explicit', commit: 'never' },
    { land: true },
    { ref_policy: 'auto', commit: 'manual' },
  ],
  [{ land: true, commit: 'auto' }, { branch: 'topic' }, { land: false, commit: 'auto' }],
  [{ land: true }, { land: false }, {}],
  [{ push: 'required' }, { commit: 'never' }, { push: 'never' }],
  [{ land: true }, { push: 'never' }, { land: false }],
  [{ ref_policy: 'project_default' }, { ref: 'v1' }, { ref_policy: 'auto' }],
])('the git defaults %j give way to %j', (defaults, chosen, expected) => {
  const policy = withGitDefaults(defaults, chosen);
  expect(policy).toMatchObject({ ...chosen, ...expected });
  expect([policy.branch, policy.ref]).toEqual([chosen.branch, chosen.ref]);
});
