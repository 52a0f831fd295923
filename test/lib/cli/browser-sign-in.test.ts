import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, it, onTestFinished, vi } from 'vitest';
import { signInThroughBrowser } from '../../../lib/cli/api/browser-sign-in.ts';
import { createApiClient } from '../../../lib/client/api-client.ts';
import { DAY, SECOND } from '../../../lib/domain/time.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { eventually } from '../../support/http-api.ts';
import { serve, startOidcProvider } from '../../support/oidc-provider.ts';
import { pretendBrowser, queryOf } from '../../support/pretend-browser.ts';
import { tempFolder } from '../../support/temp-folder.ts';

let plane;
let provider;

beforeAll(async () => {
  plane = await startControlPlane();
  provider = await startOidcProvider(plane.api.url);
  const settings = { ...provider.settings, allowed_domains: ['example.com'] };
  expect((await plane.api.request('PUT', '/admin/oidc', settings)).status).toBe(200);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});
afterAll(() => {
  provider.stop();
  return plane.stop();
});

const targetAt = (url) => ({ profile: 'default', url, api: createApiClient(url, null) });

/** `outcome` is the token, or the error. */
async function start({ days, opensBrowser = false, target = targetAt(plane.api.url) } = {}) {
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  const told = () => write.mock.calls.map(([text]) => text).join('');
  const outcome = signInThroughBrowser(target, { days, opensBrowser }).catch((error) => error);
  const link = await eventually(() => /^http\S+/m.exec(told())[0]);
  return { outcome, link, told };
}

/** Gives the address at the listener that the browser is sent to. */
async function walk(link, account = provider.addAccount(), options = {}) {
  const browser = pretendBrowser();
  const callback = await browser.passProvider(await browser.open(link), account, options);
  return (await browser.open(callback)).location;
}
const open = (url) => pretendBrowser().open(url);

it('opens the browser, takes its code for a token, and stops listening', async () => {
  const opener = join(tempFolder(), 'opener');
  writeFileSync(opener, '#!/bin/sh\nprintf %s "$1" > "$0.url"\n', { mode: 0o755 });
  vi.stubEnv('BROWSER', opener);
  const account = provider.addAccount();
  const { outcome, link } = await start({ days: 7, opensBrowser: true });
  await eventually(() => expect(readFileSync(`${opener}.url`, 'utf8')).toBe(link));

  const back = await walk(link, account);
  expect((await open(back)).body).toContain('You are signed in');
  const { access_token, expires_at } = await outcome;
  expect((await plane.as(access_token).get('/auth/me')).email).toBe(account.email);
  expect(Math.round((expires_at * SECOND - Date.now()) / DAY)).toBe(7);
  await expect(open(back)).rejects.toThrow('fetch failed');
});

it('waits on when no browser can be opened, and past requests without its state', async () => {
  vi.stubEnv('BROWSER', join(tempFolder(), 'missing'));
  const { outcome, link, told } = await start({ opensBrowser: true });
  await eventually(() => expect(told()).toContain('Open the link yourself'));
  const { return_to } = queryOf(link);
  for (const stray of ['?code=x&state=wrong', '?error=x', '/../favicon.ico']) {
    expect((await open(return_to + stray)).status).toBe(404);
  }
  await open(await walk(link));
  expect(await outcome).toHaveProperty('access_token');
});

it('gets its token though the tab is closed while the code is swapped', async () => {
  const tab = new AbortController();
  const target = targetAt(plane.api.url);
  target.api = createApiClient(target.url, null, (input, init) => {
    if (init.method === 'POST') tab.abort();
    return fetch(input, init);
  });
  const { outcome, link } = await start({ target });
  await expect(fetch(await walk(link), { signal: tab.signal })).rejects.toThrow('aborted');
  expect(await outcome).toHaveProperty('access_token');
});

it.each([
  ['the provider', {}, { consents: false }, 'access_denied'],
  ['Cirrata', { email: '<b>@example.org' }, {}, '@example.org has no account here'],
])('shows a refusal by %s in the tab and the terminal', async (_by, claims, options, text) => {
  const { outcome, link } = await start();
  const page = await open(await walk(link, provider.addAccount(claims), options));
  expect([page.status, page.body]).toEqual([403, expect.stringContaining(text)]);
  expect(page.body).not.toContain('<b>');
  expect((await outcome).message).toContain(text);
});

it.each([
  [null, 'cirrata admin oidc set'],
  ['file:///nothing', 'must be an http:// or https:// URL'],
])('does not begin when the login URL is %s', async (login_url, text) => {
  const server = await serve((_request, response) => response.end(JSON.stringify({ login_url })));
  onTestFinished(server.stop);
  const options = { days: undefined, opensBrowser: false };
  await expect(signInThroughBrowser(targetAt(server.url), options)).rejects.toThrow(text);
});
