import { existsSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { startAgentFleet } from '../support/agent-fleet.ts';
import { startGitHub } from '../support/git/github.ts';
import { deliver, payloadOf, pullOf, pushOf } from '../support/git/github-deliveries.ts';
import { eventually } from '../support/http-api.ts';
import { createRepository } from '../support/repository.ts';

const SAMPLE = new URL('../../../shared/samples/eve-fullstack/.eve/manifest.yaml', import.meta.url);

const FOR_PULL_REQUESTS = `
x-eve: { requires: { secrets: [DEPLOY_KEY] } }
pipelines:
  check:
    trigger: { github: { event: pull_request } }
    steps:
      - { name: show, run: 'echo "$(cat WHO) has \${#DEPLOY_KEY}"' }
`;

let fleet;
let cirrata;
beforeAll(async () => {
  fleet = await startAgentFleet(1);
  ({ cirrata } = fleet);
});
afterAll(() => fleet.stop());

async function projectWith(files) {
  const repository = createRepository(files);
  const github = await startGitHub(repository);
  onTestFinished(github.stop);
  const project = await cirrata.addProject(github.url, { branch: 'main' });
  const at = `/projects/${project.id}`;
  for (const [key, value] of Object.entries({ ...github.secrets, DEPLOY_KEY: 'twelve-signs' }))
    await cirrata.post(`${at}/secrets`, { key, value });
  await cirrata.post(`${at}/github/setup`, {});
  await cirrata.settled(project);
  const { secret } = github.hooks[0].config;
  return {
    project,
    github,
    repository,
    send: (name, payload) => deliver(cirrata, project, name, payload, { secret }),
    /** Waits until GitHub shows this status, and gives its run. */
    async shown(sha, words) {
      const { description } = await eventually(() => {
        const last = github.statuses.findLast((status) => status.sha === sha);
        expect(last?.description).toContain(words);
        return last;
      });
      return await cirrata.get(`/pipeline-runs/${/run_\w+/.exec(description)[0]}`);
    },
  };
}

it.skipIf(!existsSync(SAMPLE))(
  "Eve's sample runs ci-feature from a signed push to feature/x",
  async () => {
    const { repository, send, shown } = await projectWith({
      '.eve/manifest.yaml': readFileSync(SAMPLE),
    });
    repository.git('switch', '--quiet', '--create', 'feature/x');
    const scripts = { lint: 'echo linted', test: 'echo tested' };
    const sha = repository.commit({ 'package.json': JSON.stringify({ scripts }) });
    repository.git('switch', '--quiet', 'main');

    await send('push', pushOf('feature/x', sha));

    expect(await shown(sha, 'Succeeded')).toMatchObject({
      run: { pipeline_name: 'ci-feature', git_sha: sha },
      steps: ['linted', 'tested'].map((text) => ({ result_text: expect.stringContaining(text) })),
    });
  },
);

it("a fork's pull request waits for approval, and then runs its commit with no secret", async () => {
  const { project, repository, send, shown } = await projectWith({
    '.eve/manifest.yaml': FOR_PULL_REQUESTS,
    WHO: 'The team',
  });
  const own = repository.git('rev-parse', 'main');
  repository.git('switch', '--quiet', '--detach');
  const sha = repository.commit({ WHO: 'The fork' });
  repository.git('update-ref', 'refs/pull/7/head', sha);
  repository.git('switch', '--quiet', 'main');

  await send('pull_request', pullOf('opened', { sha, repo: { full_name: 'stranger/sample' } }));
  await send('pull_request', pullOf('opened', { number: 8, sha: own }));

  expect((await shown(own, 'Succeeded')).steps[0].result_text).toContain('The team has 12');
  const [run] = (await cirrata.get(`/projects/${project.id}/runs?status=awaiting_approval`)).data;
  expect(await cirrata.attemptsOf({ id: `${run.job_id}.1` })).toEqual([]);
  await cirrata.post(`/pipeline-runs/${run.id}/approve`, {});
  expect((await shown(sha, 'Succeeded')).steps[0].result_text).toContain('The fork has 0');
});

it('the real Claude Code answers a label with a pull request, and then mends its failed check', async () => {
  const { project, github, repository, send } = await projectWith({ 'README.md': 'A test.\n' });
  github.access.writer = 'write';
  const first = fleet.script(['echo one > one.txt'], 'Done.', 'The words of the issue');
  const second = fleet.script(['echo two > two.txt'], 'Done.', 'The name of the check');
  const succeeded = (count) =>
    eventually(async () => {
      const { data } = await cirrata.get(`/projects/${project.id}/runs`);
      expect(data.map(({ status }) => status)).toEqual(Array(count).fill('succeeded'));
    });

  const issue = { number: 12, title: 'It crashes', body: first.text };
  await send('issues', payloadOf({ action: 'labeled', label: { name: 'cirrata' }, issue }));
  await succeeded(1);
  const [{ head, title }] = github.pulls;
  expect([title, repository.files(head.ref)]).toEqual(['It crashes', ['README.md', 'one.txt']]);

  const head_sha = repository.git('rev-parse', head.ref);
  const echo = await send('push', pushOf(head.ref, head_sha));
  expect(await cirrata.get(`/projects/${project.id}/events/${echo.body.event_id}`)).toMatchObject({
    is_own: true,
    depth: 1,
  });
  const check_run = { head_sha, name: second.text, conclusion: 'failure' };
  await send('check_run', payloadOf({ action: 'completed', check_run }));
  await succeeded(2);
  expect([github.pulls.length, repository.files(head.ref)]).toEqual([
    1,
    ['README.md', 'one.txt', 'two.txt'],
  ]);
});
