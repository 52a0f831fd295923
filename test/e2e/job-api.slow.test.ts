import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startAgentFleet } from '../support/agent-fleet.ts';
import { createGate } from '../support/gate.ts';

const SECRET = 'deploy-key-7c1f09ab55';

let fleet;
let cirrata;

beforeAll(async () => {
  fleet = await startAgentFleet(2);
  cirrata = fleet.cirrata;
  await cirrata.post('/system/secrets', { key: 'DEPLOY', value: SECRET });
});

afterAll(() => fleet.stop());

const withSecret = { env_overrides: { DEPLOY: `\${secret.DEPLOY}` } };

describe('a script', () => {
  it("splits its work as Eve's skills do, under both names and with curl", async () => {
    const { project } = await fleet.project('script');
    const script = `set -e
      curl -fsS "$EVE_API_URL/jobs/$EVE_JOB_ID" | grep -o '"phase":"active"'
      first=$(eve job create --project "$EVE_PROJECT_ID" --parent "$EVE_JOB_ID" \\
        --title "Uses $DEPLOY" --description "echo first # $DEPLOY" --hints '{"timeout_seconds":600}')
      second=$(cirrata job create 'echo "child of $EVE_PARENT_JOB_ID"' --after "$first")
      eve job dep add "$EVE_JOB_ID" "$second" --type waits_for
      eve job update "$EVE_JOB_ID" --labels split
      cirrata job show "$second"
      eve job current --json | grep -o '"children":.."id":"[^"]*'
      eve job create true --land || echo "land: $?"
      eve secrets list --project "$EVE_PROJECT_ID" || echo "secrets: $?"
      eve up || echo "up: $?"
      curl -s -X POST -o /dev/null -w 'internal: %{http_code}\\n' "$EVE_API_URL/internal/lease/token"
      eve job follow "$second"`;
    const job = await cirrata.addJob(project, script, { ...withSecret, git: { commit: 'auto' } });

    const result = await cirrata.resultOf(job);

    expect(result).toMatchObject({ status: 'succeeded' });
    expect(result.resultText).toContain(`"children":[{"id":"${job.id}.1`);
    expect(result.resultText).toContain(`child of ${job.id}\n`);
    const log = (await cirrata.logOf(job)).map(({ text }) => text);
    const refusals = ['land: 1', 'secrets: 1', 'up: 2', 'internal: 403'];
    expect(log).toEqual(expect.arrayContaining(['"phase":"active"', ...refusals]));
    expect(log.join('\n')).toContain("git: a job's child can have no more");
    expect((await cirrata.get(`/jobs/${job.id}`)).labels).toEqual(['split']);
    expect(await cirrata.get(`/jobs/${job.id}.1`)).toMatchObject({
      title: 'Uses [redacted]',
      description: 'echo first # [redacted]',
      hints: { timeout_seconds: 600 },
      git: { commit: 'auto' },
      ...withSecret,
    });
  });

  it('has an address that is closed to other users, and gone with its attempt', async () => {
    const { project } = await fleet.project('script');
    const gate = createGate();
    const job = await cirrata.addJob(project, `echo "$EVE_API_URL"; ${gate.wait}`);
    await cirrata.hasLogged(job, 'waiting');
    const url = (await cirrata.logOf(job)).find(({ kind }) => kind === 'stdout').text;

    const isOtherUser = process.getuid() === 0 && process.platform === 'linux';
    expect((await fetch(`${url}/jobs/${job.id}`)).status).toBe(isOtherUser ? 401 : 200);
    gate.open();
    await cirrata.resultOf(job);

    await expect(fetch(`${url}/jobs/${job.id}`)).rejects.toThrow('fetch failed');
  });
});

it('gives verify no way to the API', async () => {
  const plan = await fleet.project('script', { verify: 'echo "verify has <$EVE_API_URL>"' });
  const job = await plan.land('test -n "$EVE_API_URL" && touch made');

  expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded' });
  await cirrata.hasLogged(job, 'verify has <>');
});

it.each(['claude', 'codex'])('lets the real %s CLI use curl and make a child', async (harness) => {
  const plan = await fleet.project(harness);
  const commands = [
    'curl -fsS "$EVE_API_URL/auth/me"',
    `eve job create --parent "$EVE_JOB_ID" --harness script 'echo "$DEPLOY"'`,
  ];
  const job = await fleet.give(plan, commands, { ...withSecret, git: {} });

  expect(await cirrata.resultOf(job)).toMatchObject({ status: 'succeeded' });

  expect(job.results[0]).toContain(`"${job.id}"`);
  expect(job.results[1]).toContain(`${job.id}.1`);
  // In a person's script, the guard would only warn of this.
  const { errorMessage } = await cirrata.resultOf({ id: `${job.id}.1` });
  expect(errorMessage).toMatch(/did not run.*print-secret/);
});
