import { spawnSync } from 'node:child_process';
import { chmodSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { Registries } from '../../../containers/arm/egress/registries.ts';
import { Mirrors } from '../../../containers/arm/git/mirrors.ts';
import { JobCommands } from '../../../containers/arm/job-api/commands.ts';
import { doWork } from '../../../containers/arm/supervisor/do-work.ts';
import { recoverLeftovers } from '../../../containers/arm/workspace/leftovers.ts';
import { WorkFolders } from '../../../containers/arm/workspace/work-folders.ts';
import { createApiClient, sendOnce } from '../../../lib/client/api-client.ts';
import { requireAttempt } from '../../../lib/domain/attempts/store.ts';
import { startScriptedModel } from '../../../lib/local/demo/scripted-model.ts';
import { eventually } from '../../support/http-api.ts';
import { familyOf, killAll } from '../../support/processes.ts';
import { BUILT_CLI } from '../../support/running-cirrata.ts';
import { fetchSavedWork } from '../../support/saved-work.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { TOOLS_FOLDER } from '../../support/tools.ts';
import { useWorkshop } from '../../support/workshop.ts';

const shop = useWorkshop();
const tasks = [];
let model;

beforeAll(async () => {
  model = await startScriptedModel(tasks);
  await shop.api.post('/system/secrets', { key: 'OPENAI_API_KEY', value: 'dummy' });
  await shop.api.post('/system/secrets', { key: 'OPENAI_BASE_URL', value: model.url });
});
afterAll(() => model.stop());

/**
 * The real supervisor runs a real CLI until it has written a file. `end` then ends the attempt.
 * Requests that fit `broken` do not get through from then on.
 */
async function runUntil(end, broken = null) {
  let isHalfway = false;
  const match = `Task <${tasks.length}>`;
  const second = () => {
    isHalfway = true;
    return 'sleep 600';
  };
  tasks.push({ match, commands: ['touch work', second], answer: 'Done.' });
  const job = await shop.api.addJob(shop.project, match, { harness: 'codex' });
  await shop.cycle();

  const send = (url, init) =>
    isHalfway && broken?.test(`${url} ${init.body}`)
      ? Promise.reject(new Error('No way through.'))
      : sendOnce(url, init);
  const root = tempFolder();
  chmodSync(root, 0o711);
  const stopping = new AbortController();
  const ignore = () => undefined;
  const folders = await WorkFolders.open(root);
  const cliFile = join(dirname(BUILT_CLI), 'job-cli.mjs');
  const sources = { cliFile, node: process.execPath, toolsFolder: TOOLS_FOLDER };
  const arm = {
    log: { info: ignore, warn: ignore, error: ignore },
    folders,
    mirrors: new Mirrors(tempFolder()),
    toolsFolder: TOOLS_FOLDER,
    commands: new JobCommands((await folders.create('commands')).path, sources),
    apiUrl: shop.api.url,
    registries: new Registries({ PATH: process.env.PATH }),
    onlyHosts: null,
    stopping: stopping.signal,
    connect: (token) => createApiClient(shop.api.url, token, send),
  };
  const working = doWork(arm, await shop.arm.claim(shop.project));
  await eventually(() => expect(isHalfway).toBe(true));
  await end({ job, stopping });
  await working;

  const attempt = await requireAttempt(shop.plane.contexts.observatory, job.id, 1);
  const log = (await shop.api.logOf(job)).map(({ text }) => text).join('\n');
  return {
    job,
    attempt,
    log,
    arm: { ...arm, connect: (token) => createApiClient(shop.api.url, token) },
  };
}

const stop = async ({ job, stopping }) => {
  // Its log has this once the model's answer has been counted.
  await eventually(async () =>
    expect(JSON.stringify(await shop.api.logOf(job))).toContain('sleep 600'),
  );
  stopping.abort();
};
const BOTH = expect.arrayContaining(['work', 'conversation']);
const savedFiles = async (job) =>
  shop.repository.files(await fetchSavedWork(shop.api, job, shop.repository));

describe('a stopped attempt saves', () => {
  it('its work when its conversation does not get through', async () => {
    const { job, log } = await runUntil(stop, /"artifact":"conversation"/);

    expect(log).toContain('The end of the conversation could not be saved');
    expect(await savedFiles(job)).toContain('work');
  });

  it('its work and its conversation when its usage does not get through', async () => {
    const { attempt, log } = await runUntil(stop, /calls\/usage/);

    expect(log).toContain('could not be booked');
    expect(attempt.artifacts).toEqual(BOTH);
  });

  it('its conversation when its work does not get through, and the work at the next look', async () => {
    const { job, attempt, arm } = await runUntil(stop, /"artifact":"work"/);
    expect(attempt.artifacts).toEqual(['conversation']);

    await recoverLeftovers(arm);

    expect(await savedFiles(job)).toContain('work');
  });

  it('its work though the bucket fails for a while', async () => {
    const realFetch = fetch;
    let failures = 4;
    const flaky = (url, init) =>
      init?.method === 'PUT' && `${url}`.includes('diff') && failures-- > 0
        ? Promise.resolve(new Response(null, { status: 503 }))
        : realFetch(url, init);
    vi.spyOn(globalThis, 'fetch').mockImplementation(flaky);

    const { job } = await runUntil(stop);

    expect(failures).toBeLessThan(0);
    expect(await savedFiles(job)).toContain('work');
  });

  it('both when the job is cancelled', async () => {
    const { attempt } = await runUntil(({ job }) => shop.cancel(job));

    expect(attempt).toMatchObject({ status: 'cancelled', artifacts: BOTH });
  });
});

it('a CLI that is killed from outside costs a try, and its work is saved', async () => {
  const kill = () => {
    const commandOf = (pid) => `${spawnSync('ps', ['-ww', '-o', 'args=', '-p', `${pid}`]).stdout}`;
    killAll([familyOf(process.pid).find((pid) => commandOf(pid).startsWith(TOOLS_FOLDER))]);
  };

  const { job, attempt } = await runUntil(kill);

  expect(attempt).toMatchObject({ status: 'failed', artifacts: BOTH });
  expect(await shop.statesOf(job)).toEqual(['ready']);
});
