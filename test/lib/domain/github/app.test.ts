import { createPrivateKey, generateKeyPairSync } from 'node:crypto';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { CannotRun } from '../../../../lib/domain/errors.ts';
import { lookUpHead } from '../../../../lib/domain/repositories/head.ts';
import { apiCredential, gitCredential } from '../../../../lib/domain/secrets/resolve.ts';
import { MINUTE } from '../../../../lib/domain/time.ts';
import { startControlPlane } from '../../../support/control-plane.ts';
import { startGitHub } from '../../../support/git/github.ts';
import { rsaKeys } from '../../../support/git/github-app.ts';
import { takeWork } from '../../../support/pretend-arm.ts';
import { createRepository } from '../../../support/repository.ts';

const pemOf = (key, options = {}) => key.export({ type: 'pkcs8', format: 'pem', ...options });

let plane;
beforeAll(async () => {
  plane = await startControlPlane();
});
afterAll(() => plane.stop());

async function setSecrets(scope, secrets) {
  for (const [key, value] of Object.entries(secrets)) {
    if (value !== null) await plane.api.post(`${scope}/secrets`, { key, value });
  }
}

/** A project on a scripted GitHub. Its org has the App's secrets, with these changes. */
async function appProject({ app = true, secrets = {} } = {}) {
  const repository = createRepository();
  const github = await startGitHub(repository, { app });
  onTestFinished(github.stop);
  const project = await plane.api.addProject(github.url, { branch: 'main' });
  const inOrg = (values) => setSecrets(`/orgs/${project.org_id}`, values);
  const inProject = (values) => setSecrets(`/projects/${project.id}`, values);
  await inOrg({ ...github.secrets, ...secrets });
  const credential = (options) => gitCredential(plane.contexts.brain, project, null, options);
  function advance(milliseconds) {
    for (const clock of [plane, github]) clock.advance(milliseconds);
    onTestFinished(() => plane.advance(-milliseconds));
  }
  return { repository, github, project, inOrg, inProject, credential, advance };
}

describe('a GitHub App', () => {
  it('gives an arm a token for one repository and two permissions, and never its key', async () => {
    const { github, project } = await appProject();
    await plane.cycle(project);

    const { brief } = await takeWork(plane, await plane.startArm(), project);

    const minted = github.mintedTokens.at(-1);
    expect(brief.source.credential).toEqual({ key: minted.token, baseUrl: github.origin });
    expect(minted.repositories.map(({ full_name }) => full_name)).toEqual(['team/sample']);
    expect(minted.permissions).toEqual({ contents: 'write', pull_requests: 'write' });
    expect(JSON.stringify(brief)).not.toContain('PRIVATE KEY');
  });

  it('serves the API of a repository that is reached over SSH, on its own host alone', async () => {
    const { github, project } = await appProject();
    const wish = { purpose: 'statuses', fresh: false };
    const credentialFor = (repo_url) =>
      apiCredential(plane.contexts.events, { ...project, repo_url }, wish);

    expect(await credentialFor('git@127.0.0.1:team/sample.git')).toEqual({
      address: { apiUrl: `${github.origin}/api/v3`, owner: 'team', repo: 'sample' },
      token: github.mintedTokens[0].token,
    });
    expect(await credentialFor('git@elsewhere.invalid:team/sample.git')).toBeNull();
  });

  it('does not look up an installation that is named', async () => {
    const secrets = { GITHUB_APP_INSTALLATION_ID: '77' };
    const { github, credential } = await appProject({ secrets });

    await credential();

    expect(github.requests.map(({ path }) => path)).toEqual([
      '/app/installations/77/access_tokens',
    ]);
  });
});

describe("an App's token", () => {
  it('serves every look at the head until it has under 30 minutes left', async () => {
    const { repository, github, project, advance } = await appProject();
    const look = async () => (await lookUpHead(plane.contexts.brain, project)).head;
    const head = repository.git('rev-parse', 'HEAD');

    expect(await look()).toBe(head);
    advance(28 * MINUTE);
    expect(await look()).toBe(head);
    expect(github.mintedTokens).toHaveLength(1);

    advance(2 * MINUTE);
    expect(await look()).toBe(head);
    expect(github.mintedTokens).toHaveLength(2);
  });

  it('is replaced at the next look if GitHub has revoked it', async () => {
    const { github, project, credential } = await appProject();
    await credential();
    github.expireTokens();

    expect(await lookUpHead(plane.contexts.brain, project)).toMatchObject({ error: null });
  });

  it('is minted anew when a fresh one is asked for, or a secret has changed', async () => {
    const { github, inOrg, credential } = await appProject();
    const keys = [(await credential()).key, (await credential({ fresh: true })).key];
    await inOrg({ GITHUB_APP_ID: github.app.id });
    keys.push((await credential()).key);

    expect(keys).toEqual(github.mintedTokens.map(({ token }) => token));
  });

  it("is not another repository's", async () => {
    const { github, project, credential } = await appProject();
    await credential();

    await gitCredential(plane.contexts.brain, {
      ...project,
      repo_url: `${github.origin}/team/other`,
    });

    expect(github.mintedTokens.at(-1).repositories).toMatchObject([{ name: 'other' }]);
  });

  it('is not handed out if it is new and has under 30 minutes left', async () => {
    const { credential } = await appProject({ app: { tokenLifeMs: 10 * MINUTE } });

    await expect(credential()).rejects.toThrow('too soon');
  });
});

describe('the choice of a git credential', () => {
  it("takes a narrower scope's token, and otherwise the App", async () => {
    const { inProject, credential } = await appProject({ secrets: { GITHUB_TOKEN: 'ghp_org' } });
    expect((await credential()).key).toMatch(/^ghs_/);

    await inProject({ GITHUB_TOKEN: 'ghp_project' });
    expect((await credential()).key).toBe('ghp_project');
  });

  it("takes a narrower scope's App before a token", async () => {
    const secrets = { GITHUB_TOKEN: 'ghp_org', GITHUB_APP_ID: null, GITHUB_APP_PRIVATE_KEY: null };
    const { github, inProject, credential } = await appProject({ secrets });
    await inProject({ ...github.secrets, GITHUB_BASE_URL: null });

    expect((await credential()).key).toMatch(/^ghs_/);
  });

  it("sends no JWT to a host that a narrower scope names than the App's", async () => {
    const { github, project, inProject } = await appProject();
    const other = await startGitHub(createRepository());
    onTestFinished(other.stop);
    await inProject({ GITHUB_BASE_URL: other.origin });

    const moved = { ...project, repo_url: other.url };

    expect(await gitCredential(plane.contexts.brain, moved)).toBeNull();
    expect([...github.requests, ...other.requests]).toEqual([]);
  });

  it('follows no redirect with the JWT', async () => {
    const { github, credential } = await appProject();
    github.intercept(() => [307, '', { location: `${github.origin}/api/v3/elsewhere` }]);

    await expect(credential()).rejects.toThrow('has moved');
    expect(github.requests).toHaveLength(1);
  });
});

describe("GitHub's refusal of an App", () => {
  const named = { GITHUB_APP_INSTALLATION_ID: '77' };

  it.each([
    ['no id', { secrets: { GITHUB_APP_ID: null } }, /no GITHUB_APP_ID.*secrets set/],
    ['a wrong id', { secrets: { GITHUB_APP_ID: '1' } }, /no GitHub App with the id 1 .*APP_ID/],
    [
      'a wrong key',
      { secrets: { GITHUB_APP_PRIVATE_KEY: pemOf(rsaKeys().privateKey) } },
      /is not a key of the GitHub App 4242.*generate a key/,
    ],
    ['no installation', { app: { repositories: [] } }, /not installed on team\/sample.*Install/],
    ['a wrong installation', { app: { installationId: 1 }, secrets: named }, /no installation 77/],
    ["another owner's", { app: { owner: 'others' }, secrets: named }, /no installation 77/],
    ['a repository left out', { app: { repositories: [] }, secrets: named }, /Install it there/],
    [
      'a missing permission',
      { app: { permissions: { contents: 'write', pull_requests: 'read' } } },
      /lacks a permission.*Pull requests/,
    ],
  ])('names the cause and the remedy for %s', async (_, options, message) => {
    const { project, credential } = await appProject(options);

    const error = await credential().catch((thrown) => thrown);

    expect(error).toBeInstanceOf(CannotRun);
    expect(error.message).toMatch(message);
    await plane.cycle(project);
    expect(JSON.stringify(await plane.api.statusOf(project))).toMatch(message);
  });

  it('names the clock when that is wrong', async () => {
    const { github, credential } = await appProject();
    github.advance(20 * MINUTE);

    await expect(credential()).rejects.toThrow('clock');
  });

  it.each([
    ['a server error', (github) => github.intercept(() => [502, '<h1>Bad gateway</h1>'])],
    ['a rate limit', (github) => github.intercept(() => [403, { message: 'API rate limit hit' }])],
    ['an answer that is not JSON', (github) => github.intercept(() => [200, 'Sign in'])],
    ['a closed port', (github) => github.stop()],
  ])('is not what %s is taken for', async (_, breakIt) => {
    const { github, credential } = await appProject();
    breakIt(github);

    const error = await credential().catch((thrown) => thrown);

    expect(error).not.toBeInstanceOf(CannotRun);
    expect(error.message).toContain('is not available');
  });
});

describe("an App's secrets", () => {
  it.each([
    ['as PKCS#8', (pem) => pemOf(createPrivateKey(pem))],
    ['with CRLF', (pem) => pem.replaceAll('\n', '\r\n')],
    ['with a literal \\n', (pem) => pem.replaceAll('\n', '\\n')],
    ['with a literal \\r\\n', (pem) => pem.replaceAll('\n', '\\r\\n')],
  ])('may hold the key %s', async (_, rewrite) => {
    const { github, inOrg, credential } = await appProject();
    await inOrg({ GITHUB_APP_PRIVATE_KEY: rewrite(github.secrets.GITHUB_APP_PRIVATE_KEY) });

    expect((await credential()).key).toMatch(/^ghs_/);
  });

  const { privateKey, publicKey } = rsaKeys();
  it.each([
    ['GITHUB_APP_PRIVATE_KEY', 'my-app.private-key.pem'],
    ['GITHUB_APP_PRIVATE_KEY', pemOf(privateKey).slice(0, 900)],
    ['GITHUB_APP_PRIVATE_KEY', pemOf(publicKey, { type: 'spki' })],
    ['GITHUB_APP_PRIVATE_KEY', pemOf(privateKey, { cipher: 'aes-256-cbc', passphrase: 'word' })],
    ['GITHUB_APP_PRIVATE_KEY', pemOf(rsaKeys(1024).privateKey)],
    ['GITHUB_APP_PRIVATE_KEY', pemOf(generateKeyPairSync('ed25519').privateKey)],
    ['GITHUB_APP_ID', 'my-app'],
    ['GITHUB_APP_INSTALLATION_ID', '../77'],
  ])('are refused when they are set if %s could never work (%#)', async (key, value) => {
    const { status, body } = await plane.api.request('POST', '/system/secrets', { key, value });

    expect(status).toBe(400);
    expect(body.message).toContain(`${key} must be`);
  });

  it('keep the key from a job that asks for it by name', async () => {
    const { project } = await appProject();
    const job = { description: 'env', env_overrides: { KEY: `\${secret.GITHUB_APP_PRIVATE_KEY}` } };

    const { status, body } = await plane.api.request('POST', `/projects/${project.id}/jobs`, job);

    expect(status).toBe(400);
    expect(body.message).toContain('brokered');
  });
});
