import { expect, it } from 'vitest';
import { git } from '../../../../containers/arm/git/run-git.ts';
import { projectHead, settingsForJob } from '../../../../containers/arm/work/project-head.ts';
import { startingPoint } from '../../../../containers/arm/work/starting-point.ts';
import { SAVED_WORK_REF } from '../../../../lib/domain/attempts/schema.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/domain/manifest/schema.ts';
import { MANIFEST } from '../../../support/plan-project.ts';
import { createRepository } from '../../../support/repository.ts';
import { openRemote } from '../git/open-remote.ts';

async function projectWith(files) {
  const { mirror } = await openRemote({ repo_url: createRepository(files).path });
  return { mirror, project: await projectHead(mirror, { branch: 'main' }) };
}

it("git.ref names a commit of the repository, and never another job's unpushed work", async () => {
  const { mirror, project } = await projectWith();
  const unpushed = await mirror.commit(project.commit, [project.commit], 'Held back');
  await git(mirror.folder, ['update-ref', SAVED_WORK_REF, unpushed]);
  const from = (ref) =>
    startingPoint(mirror, project, {
      job: { id: 'a-1', git: { ref, push: 'never' } },
      environment: {},
    });

  expect((await from(project.commit)).commit).toBe(project.commit);
  for (const ref of [unpushed, SAVED_WORK_REF])
    await expect(from(ref)).rejects.toThrow('has no branch, tag or commit');
});

async function rulesOf(manifest, last_good_settings) {
  const { mirror, project } = await projectWith({ [MANIFEST]: manifest });
  const told = [];
  const tell = (text) => told.push(text);
  return { ...(await settingsForJob(mirror, project, { last_good_settings }, tell)), told };
}

it.each([null, DEFAULT_SETTINGS])(
  'a job is held to the rules and the policy of a manifest that is not yet synced (%#)',
  async (synced) => {
    const manifest = `x-cirrata: { guard: { rules: [{ name: a, command: make, action: deny }] } }
x-eve: { defaults: { hints: { permission_policy: never } } }`;

    expect(await rulesOf(manifest, synced)).toMatchObject({
      guard: { rules: [{ name: 'a' }] },
      permission_policy: 'never',
      told: [],
    });
  },
);

it('a broken manifest is named to the job, which starts only if its rules are known', async () => {
  const synced = { ...DEFAULT_SETTINGS, permission_policy: 'never' };
  const broken = 'x-cirrata: { guard: [';

  expect(await rulesOf(broken, synced)).toMatchObject({
    permission_policy: 'never',
    told: [expect.stringMatching(/line 1.*last good manifest holds/s)],
  });
  expect((await rulesOf('name: [', null)).told).toEqual([expect.stringContaining('defaults')]);
  await expect(rulesOf(broken, null)).rejects.toThrow('line 1');
});
