import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { resendDueErrands } from '../../../../lib/domain/errands/resend.ts';
import { errands } from '../../../../lib/domain/errands/store.ts';
import { NO_RATE_LIMITS, startControlPlane } from '../../../support/control-plane.ts';
import { startGitHub } from '../../../support/git/github.ts';
import { deliver, WEBHOOK_SECRET } from '../../../support/git/github-deliveries.ts';
import { eventually } from '../../../support/http-api.ts';
import {
  report,
  reportSync,
  runResult,
  takeWork,
  withManifest,
} from '../../../support/pretend-arm.ts';
import { createRepository } from '../../../support/repository.ts';

/** One control plane and one pretend arm for a test file. Gives a way to add a project on GitHub. */
export function useGitHubShop() {
  let plane;
  let arm;
  beforeAll(async () => {
    plane = await startControlPlane({ settings: NO_RATE_LIMITS });
    await plane.api.post('/system/secrets', { key: 'ANTHROPIC_API_KEY', value: 'dummy' });
  });
  afterEach(() => expect(plane.errors.splice(0)).toEqual([]));
  afterAll(() => plane.stop());

  const owed = () => plane.contexts.tick.table.list(errands, {}, { index: 'gsi1' });

  return async function openShop(manifest = {}, options = {}) {
    const { api } = plane;
    const repository = createRepository();
    const github = await startGitHub(repository, options);
    onTestFinished(github.stop);
    const project = await api.addProject(github.url, { branch: 'main' });
    const at = (rest) => `/projects/${project.id}${rest}`;
    for (const [key, value] of Object.entries({
      ...github.secrets,
      GITHUB_WEBHOOK_SECRET: WEBHOOK_SECRET,
    }))
      await api.post(at('/secrets'), { key, value });
    await plane.cycle(project);
    arm ??= await plane.startArm();

    const shop = {
      ...{ plane, api, project, repository, github, at, owed },
      cycle: () => plane.cycle(project),
      take: () => takeWork(plane, arm, project),
      sync: async (content) =>
        reportSync(await shop.take(), repository, withManifest(JSON.stringify(content))),
      deliver: (...args) => deliver(api, project, ...args),
      event: (id) => api.get(at(`/events/${id}`)),
      runs: async () => (await api.get(at('/runs'))).data.toReversed(),
      detail: (run) => api.get(`/pipeline-runs/${run.id}`),

      /** Gives the event. */
      async send(...args) {
        const { status, body } = await shop.deliver(...args);
        expect([status, body.event_id], JSON.stringify(body)).toEqual([200, expect.any(String)]);
        return await shop.event(body.event_id);
      },

      /** Gives the commit. */
      addBranch(name, files = { [`${name}.txt`]: name }) {
        const isThere = repository.branches().includes(name);
        repository.git('switch', '--quiet', ...(isThere ? [] : ['--create']), name);
        const commit = repository.commit(files);
        repository.git('switch', '--quiet', 'main');
        return commit;
      },

      /** Ends the next step as an arm does that has pushed to its branch. Gives its brief. */
      async pushNext(resultText = 'Done.') {
        const claim = await shop.take();
        const { id, git } = claim.brief.job;
        const commits = [shop.addBranch(git.branch, { [id]: id })];
        const result = runResult(resultText);
        Object.assign(result.git, { resolved_branch: git.branch, pushed: true, commits });
        await report(claim, { outcome: 'succeeded', result, contested: [] });
        return claim.brief;
      },

      /** Waits until the errands that are left fit `expected`. */
      errandsAre: (expected = []) =>
        eventually(async () => expect(await owed()).toMatchObject(expected)),

      async tickAfter(milliseconds) {
        for (const clock of [plane, github]) clock.advance(milliseconds);
        onTestFinished(() => plane.advance(-milliseconds));
        await resendDueErrands(plane.contexts.tick);
      },
    };
    await shop.sync(manifest);
    return shop;
  };
}
