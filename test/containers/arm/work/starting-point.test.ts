import { expect, it } from 'vitest';
import { git } from '../../../../containers/arm/git/run-git.ts';
import { projectHead, settingsForJob } from '../../../../containers/arm/work/project-head.ts';
import { startingPoint } from '../../../../containers/arm/work/starting-point.ts';
import { SAVED_WORK_REF } from '../../../../lib/domain/attempts/schema.ts';
import { DEFAULT_SETTINGS } from '../../../../lib/domain/manifest/schema.ts';
import { MANIFEST } from '../../../support/plan-project.ts';
import { createRepository } from '../../../support/repository.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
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

it("a fork's commit is fetched for the run of its pull request, and reaches no other job", async () => {
  const repository = createRepository();
  repository.git('switch', '--quiet', '--detach');
  const [replaced, approved] = [1, 2].map((count) => {
    repository.git('reset', '--quiet', '--hard', 'main');
    return repository.commit({ 'fork.txt': `${count}` });
  });
  repository.git('update-ref', 'refs/pull/7/head', repository.commit({ 'fork.txt': 'later' }));
  repository.git('switch', '--quiet', 'main');
  const { mirror } = await openRemote({ repo_url: repository.path });
  const project = await projectHead(mirror, { branch: 'main' });
  const from = (ref, sha) => {
    const environment = {
      CIRRATA_EVENT_PAYLOAD: JSON.stringify({ pull_request: { number: 7, head: { sha } } }),
    };
    return startingPoint(mirror, project, {
      job: { id: 'a-1', git: { ref, push: 'never' } },
      environment,
    });
  };
  const [own, other] = [tempFolder(), tempFolder()];

  await mirror.checkOut(own, await from(approved, approved));
  await mirror.checkOut(other, project);

  expect(`${await git(own, ['show', 'HEAD:fork.txt'])}`).toBe('2');
  await expect(git(other, ['cat-file', '-t', approved])).rejects.toThrow();
  for (const ref of [approved, 'refs/cirrata/pull/7'])
    await expect(from(ref, project.commit)).rejects.toThrow('has no branch, tag or commit');
  await expect(from(replaced, replaced)).rejects.toThrow('no longer has the commit');
});
