import { once } from 'node:events';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { providers } from '../../../lib/domain/oidc/store.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { eventually } from '../../support/http-api.ts';
import { startOidcProvider } from '../../support/oidc-provider.ts';
import { pretendBrowser } from '../../support/pretend-browser.ts';
import { runCli, spawnCli } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';

let plane;
let provider;

beforeAll(async () => {
  plane = await startControlPlane();
  provider = await startOidcProvider(plane.api.url);
});
afterAll(() => {
  provider.stop();
  return plane.stop();
});

function oidc(args, input = '') {
  const env = { CIRRATA_URL: plane.api.url, CIRRATA_TOKEN: plane.api.token };
  return runCli(['admin', 'oidc', ...args], { env, input });
}
const set = (args, input) =>
  oidc(['set', '--issuer', provider.url, '--client-id', 'cirrata', ...args], input);

it('`admin oidc` shows the redirect URI first, sets the provider, and removes it', async () => {
  const redirect_uri = `${plane.api.url}/auth/oidc/callback`;
  const { client_secret } = provider.settings;
  const { table, vault } = plane.contexts.observatory;
  const storedSecret = async () => vault.read((await table.get(providers, {})).vault_name);
  expect(JSON.parse((await oidc(['show', '--json'])).stdout)).toEqual({
    browser_login: false,
    redirect_uri,
  });

  const first = await set(['--allow-domain', 'Example.com,example.org'], `${client_secret}\n`);
  expect(first).toMatchObject({ code: 0, stdout: expect.stringContaining(redirect_uri) });
  expect(first.stdout).toMatch(/Allowed domains +example.com, example.org/);
  expect(first.stdout + first.stderr).not.toContain(client_secret);

  const flags = ['--keep-secret', '--trust-domain', 'example.com', '--scopes', 'openid email'];
  expect(JSON.parse((await set([...flags, '--json'])).stdout)).toMatchObject({
    scopes: ['openid', 'email'],
    allowed_domains: [],
    trusted_domains: ['example.com'],
  });
  expect(await storedSecret()).toBe(client_secret);
  expect((await oidc(['show'])).stdout).toContain(provider.url);

  expect((await oidc(['remove'])).code).toBe(0);
  expect(await oidc(['remove'])).toMatchObject({
    code: 1,
    stderr: expect.stringMatching('is off'),
  });
});

it('`admin oidc set` names the flag that is wrong', async () => {
  expect(await set(['--allow-domain', '@example.com'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--allow-domain: must be a domain'),
  });
  expect(await set(['--issuer', `${provider.url}/wrong`], 'secret')).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/--issuer: discovery failed: .*404/),
  });
});

it('`auth login --browser` saves a token that later commands use, and exits', async () => {
  const home = tempFolder();
  const account = provider.addAccount();
  const settings = { ...provider.settings, allowed_domains: ['example.com'] };
  await plane.api.request('PUT', '/admin/oidc', settings);
  const login = ['auth', 'login', '--browser', '--no-open', '--api-url', plane.api.url];
  const child = spawnCli(login, { home });
  const exited = once(child, 'exit');
  let told = '';
  child.stderr.on('data', (chunk) => (told += chunk));
  const link = await eventually(() => /^(http\S+)\n/m.exec(told)[1]);

  const browser = pretendBrowser();
  const callback = await browser.passProvider(await browser.open(link), account);
  await browser.open((await browser.open(callback)).location);
  expect(await exited).toEqual([0, null]);
  expect((await runCli(['activity'], { home })).code).toBe(0);
});
