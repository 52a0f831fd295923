import { afterAll, beforeAll, expect, it } from 'vitest';
import { newShell } from '../support/cli-in-process.ts';
import { eventually } from '../support/http-api.ts';
import { createRepository } from '../support/repository.ts';
import { startCirrata } from '../support/running-cirrata.ts';

const MANIFEST = `
environments:
  production: { pipeline: ship, approval: required }
pipelines:
  ship:
    steps:
      - name: version
        run: |
          echo '\`\`\`json-result'; echo "{\\"number\\": \\"$(cat VERSION)\\"}"; echo '\`\`\`'
      - name: publish
        depends_on: [version]
        run: echo "$CIRRATA_OUTPUT_VERSION_NUMBER to $EVE_ENV_NAME for $CIRRATA_INPUT_WHO"
  careless:
    steps:
      - run: |
          echo '\`\`\`json-result'; echo '{no: json}'; echo '\`\`\`'
          false
          echo went on
  slow:
    steps:
      - { name: hang, script: { run: sleep 600, timeout: 1 } }
workflows:
  mend:
    trigger: { system: { event: pipeline.failed } }
    steps:
      - { name: tell, action: { type: notify, message: A run has failed. } }
  greet:
    trigger: { app: { event: greeted } }
    inputs: { who: { from: event.payload.who } }
    steps:
      - { name: hello, run: 'echo "Hello, $CIRRATA_INPUT_WHO"; ls' }
`;

let cirrata;
let shell;

async function cli(line, ...more) {
  return await shell.cli([...line.split(' '), ...more]);
}
const json = async (...args) => JSON.parse((await cli(...args, '--json')).stdout);

beforeAll(async () => {
  cirrata = await startCirrata({ arms: 1 });
  shell = newShell({ CIRRATA_URL: cirrata.url, CIRRATA_TOKEN: cirrata.token });
  const repository = createRepository({ '.eve/manifest.yaml': MANIFEST, VERSION: '1.0' });
  repository.git('switch', '--quiet', '--create', 'next');
  repository.commit({ VERSION: '2.0', '.eve/manifest.yaml': 'pipelines: {}' });
  repository.git('switch', '--quiet', 'main');
  await cirrata.settled(await cirrata.addProject(repository.path));
});
afterAll(() => cirrata.stop());

it("a run on another branch waits for approval, and runs the steps of the project's own", async () => {
  expect((await cli('pipeline list')).stdout).toMatch(/^ship +2 +production +manual$/m);
  expect((await cli('pipeline show ship')).stdout).toMatch(/^publish +version +-$/m);
  const started = await cli('pipeline run ship --ref next --inputs', '{"who": "all"}');
  const [advice, id] = /pipeline approve (run_\w+)/.exec(started.stdout);
  await cli(advice);

  const followed = await cli(`pipeline logs ${id} --follow`);

  expect([followed.code, followed.stdout]).toEqual([
    0,
    expect.stringContaining('publish | 2.0 to production for all\n'),
  ]);
  expect((await cli(`pipeline logs ${id} --step version`)).stdout).not.toContain('publish |');
  expect((await cli('pipeline runs ship')).stdout).toMatch(new RegExp(`${id} +succeeded`));
  await cli('pipeline delete ship');
  expect((await json('pipeline runs ship')).data).toEqual([]);
});

it('a step that outlasts its time fails the command, and triggers a remedy', async () => {
  const { code, stdout } = await cli('pipeline run slow --wait');
  expect([code, stdout]).toEqual([1, expect.stringMatching(/^hang +failed .* time/m)]);
  await eventually(async () =>
    expect((await json('workflow runs mend')).data).toMatchObject([{ status: 'succeeded' }]),
  );

  const [{ id }] = (await json('pipeline runs slow')).data;
  expect((await json(`pipeline retry ${id}`)).run.status).toBe('running');
  expect((await json(`pipeline cancel ${id}`)).run.status).toBe('cancelled');
});

it('a step stops at a command that fails, and its run is not retried among the jobs', async () => {
  const { code, stdout } = await cli('pipeline run careless --follow');
  expect([code, stdout]).toEqual([1, expect.stringContaining('json-result block holds no JSON')]);
  expect(stdout).not.toContain('went on');
  expect((await cli('status')).stdout).toContain('1 recent run failed');
  expect(await cli('job retry --failed --json')).toMatchObject({
    code: 0,
    stdout: '{"jobs":[]}\n',
  });
});

it("an event's text reaches a script as text", async () => {
  const who = '$(touch owned)"; touch owned; "';
  const { id } = await json('event emit --type app.greeted --payload', JSON.stringify({ who }));
  const [, run] = await eventually(
    async () =>
      /started (run_\w+)/.exec((await cli(`event show ${id}`)).stdout) ?? expect.unreachable(),
  );

  const { stdout } = await cli(`workflow logs ${run} --follow`);

  expect(stdout).toContain(`hello | Hello, ${who}\n`);
  expect(stdout).not.toContain('hello | owned');
  expect((await cli('event list --type app.*')).stdout).toMatch(/app\.greeted .* greet$/m);
  expect((await cli('workflow invoke greet --input [1]')).code).toBe(2);
});
