import { expect, it } from 'vitest';
import { git } from '../../../../containers/arm/git/run-git.ts';
import { projectHead, settingsUnread } from '../../../../containers/arm/work/project-head.ts';
import { startingPoint } from '../../../../containers/arm/work/starting-point.ts';
import { SAVED_WORK_REF } from '../../../../lib/domain/attempts/schema.ts';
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
    startingPoint(mirror, project, { job: { id: 'a-1', git: { ref, push: 'never' } } });

  expect((await from(project.commit)).commit).toBe(project.commit);
  for (const ref of [unpushed, SAVED_WORK_REF])
    await expect(from(ref)).rejects.toThrow('has no branch, tag or commit');
});

it("a manifest that is not synced gives a job the guard's rules", async () => {
  const manifest = 'x-cirrata: { guard: { rules: [{ name: a, command: make, action: deny }] } }';
  const { mirror, project } = await projectWith({ [MANIFEST]: manifest });
  expect((await settingsUnread(mirror, project)).guard.rules).toMatchObject([{ name: 'a' }]);
});

it('a job does not start without the policy of a manifest that is not synced', async () => {
  const manifest = 'x-eve: { defaults: { hints: { permission_policy: never } } }';
  const { mirror, project } = await projectWith({ [MANIFEST]: manifest });
  await expect(settingsUnread(mirror, project)).rejects.toThrow('is not synced');
});
