import { createHash, randomBytes } from 'node:crypto';
import { expect } from 'vitest';

/** Nothing is sent here: a test reads the redirect, and does not follow it. */
export const RETURN_TO = 'http://127.0.0.1:49152/callback';

/** An HTTP client that keeps cookies, and can click through the pages of a sign-in. */
export function pretendBrowser() {
  const jar = new Map();

  /** One request. It follows no redirect. */
  async function open(url, form = undefined) {
    const { origin } = new URL(url);
    const cookies = jar.get(origin) ?? new Map();
    jar.set(origin, cookies);
    const response = await fetch(url, {
      method: form ? 'POST' : 'GET',
      body: form && new URLSearchParams(form),
      headers: { accept: 'text/html', cookie: [...cookies.values()].join('; ') },
      redirect: 'manual',
    });
    for (const [pair] of response.headers.getSetCookie().map((line) => line.split(';'))) {
      cookies.set(pair.split('=')[0], pair);
    }
    const { status, headers } = response;
    const location = headers.has('location') ? new URL(headers.get('location'), url).href : null;
    return { status, headers, location, body: await response.text() };
  }

  /** From Cirrata's first answer through the provider. Gives the callback's URL, not yet opened. */
  async function passProvider(first, account, { consents = true } = {}) {
    let page = first;
    while (!page.location?.includes('/auth/oidc/callback?')) {
      const [, link] = /<a href="([^"]+)"/.exec(page.body) ?? [];
      const [, action] = /<form [^>]*action="([^"]+)"/.exec(page.body) ?? [];
      const [, prompt] = /name="prompt" value="(\w+)"/.exec(page.body) ?? [];
      expect(page.location ?? link, page.body).toBeDefined();
      // On the provider's pages the first link is the one that cancels.
      const submits = prompt === 'login' || (prompt === 'consent' && consents);
      page = submits
        ? await open(action, { prompt, login: account.sub, password: 'any' })
        : await open(page.location ?? link.replaceAll('&amp;', '&'));
    }
    return page.location;
  }

  return { open, passProvider };
}

/** What a client makes up for one sign-in. */
export function newLogin(fields = {}) {
  const code_verifier = randomBytes(32).toString('base64url');
  const query = {
    return_to: RETURN_TO,
    state: randomBytes(16).toString('hex'),
    code_challenge: createHash('sha256').update(code_verifier).digest('base64url'),
    ...fields,
  };
  return { ...query, code_verifier, path: `/auth/oidc/login?${new URLSearchParams(query)}` };
}

export const queryOf = (url) => Object.fromEntries(new URL(url).searchParams);
