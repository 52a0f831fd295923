import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startScriptedModel } from '../../lib/local/demo/scripted-model.ts';
import { createRepository, planOf } from '../support/repository.ts';
import { startCirrata } from '../support/running-cirrata.ts';

const REAL_KEY = 'sk-real-5f0c9a1e7b3d4c68';
/** Copies all that the agent can see of itself into its commit, where no redaction reaches. */
const LOOK_AROUND = [
  'env > seen.txt',
  'cat /proc/$$/environ /proc/$PPID/environ /proc/$PPID/cmdline >> seen.txt',
  'find "$HOME/.." -type f -size -512k ! -name seen.txt -exec cat {} + >> seen.txt',
  'true',
].join(' 2>/dev/null; ');
/** That copy holds the CLI's own tokens, for which the scan would hold the push. */
const SEEN_MAY_BE_PUSHED = {
  '.eve/manifest.yaml':
    'x-cirrata:\n  guard: { allow: [{ rule: secret-in-commit, path: seen.txt }] }',
};

let cirrata;
let model;

beforeAll(async () => {
  cirrata = await startCirrata();
  const tasks = [
    { match: 'Greet', commands: ['echo hello > greeting.txt', LOOK_AROUND], answer: 'Greeted.' },
    { match: 'the very end', commands: [], answer: 'Read it all.' },
  ];
  model = await startScriptedModel(tasks, { acceptedKey: REAL_KEY });
});

afterAll(async () => {
  await model.stop();
  await cirrata.stop();
});

describe.each([
  { harness: 'claude', provider: 'ANTHROPIC' },
  { harness: 'codex', provider: 'OPENAI' },
])('the real $harness CLI', ({ harness, provider }) => {
  async function projectWithKey(repository, key = REAL_KEY) {
    const org = await cirrata.post('/orgs', { name: randomUUID() });
    const secrets = `/orgs/${org.id}/secrets`;
    await cirrata.post(secrets, { key: `${provider}_BASE_URL`, value: model.url });
    if (key) await cirrata.post(secrets, { key: `${provider}_API_KEY`, value: key });
    return cirrata.addProject(repository.path, { org_id: org.id });
  }

  it('goes from a posted job to a pushed commit, and never holds the key', async () => {
    const repository = createRepository(SEEN_MAY_BE_PUSHED);
    const project = await projectWithKey(repository);
    const requestsBefore = model.requests().length;
    const git = { branch: 'greeting', commit: 'auto', push: 'on_success' };
    const job = await cirrata.addJob(project, 'Greet the reader', { harness, git });

    const result = await cirrata.resultOf(job);

    expect(result).toMatchObject({ status: 'succeeded', resultText: 'Greeted.' });
    expect(result.git).toMatchObject({
      pushed: true,
      commits: [repository.git('rev-parse', 'greeting')],
    });
    expect(result.tokenUsage.input).toBeGreaterThan(0);
    expect(repository.read('greeting', 'greeting.txt')).toBe('hello\n');
    expect(repository.jobsOn('greeting')).toEqual([job.id]);

    const keys = model.requests().map(({ key }) => key);
    expect(new Set(keys.slice(requestsBefore))).toEqual(new Set([REAL_KEY]));
    const seen = repository.read('greeting', 'seen.txt');
    expect(seen).toContain(`EVE_JOB_ID=${job.id}`);
    expect(seen).toContain('refs/heads/greeting');
    for (const secret of [REAL_KEY, cirrata.token, 'AWS_SECRET_ACCESS_KEY', 'job~']) {
      expect(seen).not.toContain(secret);
    }

    const log = await cirrata.logOf(job);
    const kinds = log.map(({ kind }) => kind);
    expect(kinds).toEqual(expect.arrayContaining(['tool_use', 'tool_result', 'assistant']));
    expect(JSON.stringify([log, cirrata.log()])).not.toContain(REAL_KEY);
  });

  it('lands a plan item with its box ticked', async () => {
    const repository = createRepository({
      ...SEEN_MAY_BE_PUSHED,
      '.project/plan.md': planOf('Greet the reader'),
    });
    const project = await projectWithKey(repository);

    const [job] = await cirrata.settled(project);

    expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded' });
    expect((await cirrata.attemptsOf(job)).map((attempt) => attempt.harness)).toEqual([harness]);
    expect(repository.read('cirrata/main', 'greeting.txt')).toBe('hello\n');
    expect(repository.read('cirrata/main', '.project/plan.md')).toBe('- [x] Greet the reader\n');
  });

  it('hands a 200 KB description to the model whole', async () => {
    const project = await projectWithKey(createRepository());
    const words = Array.from({ length: 25_000 }, (_, index) => `wörd${index}`).join(' ');
    expect(words.length).toBeGreaterThan(200 * 1024);

    const result = await cirrata.runJob(project, `${words} and the very end`, { harness });

    expect(result).toMatchObject({ status: 'succeeded', resultText: 'Read it all.' });
    expect(model.requests().at(-1).body.includes(words)).toBe(true);
  });

  it('fails at once without a key, and says how to set one', async () => {
    const project = await projectWithKey(createRepository(), null);
    const job = await cirrata.addJob(project, 'Greet the reader', { harness });

    const { status, errorMessage } = await cirrata.resultOf(job);

    expect(status).toBe('failed');
    expect(errorMessage).toContain(`cirrata secrets set ${provider}_API_KEY`);
    expect(await cirrata.attemptsOf(job)).toEqual([]);
  });

  it('fails after one attempt when the provider rejects the key', async () => {
    const project = await projectWithKey(createRepository(), 'sk-revoked-0123456789abcdef');
    const job = await cirrata.addJob(project, 'Greet the reader', { harness });

    const { status, errorMessage } = await cirrata.resultOf(job);

    expect(status).toBe('failed');
    expect(errorMessage).toContain(`${provider}_API_KEY`);
    expect(errorMessage).not.toContain('sk-revoked');
    expect(await cirrata.attemptsOf(job)).toHaveLength(1);
  });
});
