/** Signs in through the browser, which brings a one-time code back to a listener on loopback. */
import { randomBytes } from 'node:crypto';
import { on, once } from 'node:events';
import { createServer, type Server, type ServerResponse } from 'node:http';
import { z } from 'zod';
import { messageOf } from '../../domain/errors.ts';
import { PAGE_HEADERS, type Page, refusalPage, renderPage } from '../../domain/oidc/page.ts';
import { challengeOf, LOGIN_LIFE_MS, LOOPBACK_PATH } from '../../domain/oidc/protocol.ts';
import { spanOf } from '../../domain/time.ts';
import type { IssuedToken } from '../../domain/tokens/claims.ts';
import { checked } from '../input/checked.ts';
import { openInBrowser } from '../terminal/browser.ts';
import { tell } from '../terminal/output.ts';
import { ApiUrl } from './profiles.ts';
import type { SignInTarget } from './sign-in.ts';

const HOST = '127.0.0.1';
const SECRET_BYTES = 32;

const Listening = z.object({ port: z.int() });

const SIGNED_IN = {
  title: 'You are signed in',
  text: 'Close this tab and go back to the terminal.',
};
const NOT_OURS = refusalPage(
  'The terminal is waiting for another sign-in. Open the link it shows.',
);

interface Visit {
  query: URLSearchParams;
  response: ServerResponse;
}

export async function signInThroughBrowser(
  target: SignInTarget,
  { days, opensBrowser }: { days: number | undefined; opensBrowser: boolean },
): Promise<IssuedToken> {
  const loginUrl = await loginUrlOf(target);
  const state = randomBytes(SECRET_BYTES).toString('base64url');
  const code_verifier = randomBytes(SECRET_BYTES).toString('base64url');
  const server = createServer().listen(0, HOST);
  try {
    await once(server, 'listening');
    const return_to = `http://${HOST}:${Listening.parse(server.address()).port}${LOOPBACK_PATH}`;
    const query = { return_to, state, code_challenge: challengeOf(code_verifier) };
    const link = `${loginUrl}?${new URLSearchParams(query)}`;
    tell(`To sign in, ${opensBrowser ? 'use the page that opens, or ' : ''}open this link:`, link);
    if (opensBrowser) openInBrowser(link);

    return await answer(await visitWith(server, state), async (code) => {
      const json = { code, code_verifier, ttl_days: days };
      return await (await target.api.auth.oidc.token.$post({ json })).json();
    });
  } finally {
    server.close().closeAllConnections();
  }
}

async function loginUrlOf({ api, url }: SignInTarget): Promise<string> {
  const { login_url } = await (await api.auth.config.$get()).json();
  // It goes to a program that would open a file or start an application as readily.
  if (login_url) return checked(`The login_url of ${url}`, ApiUrl, login_url);
  throw new Error(
    `Browser login is off at ${url}. An administrator turns it on with \`cirrata admin oidc set\`.`,
  );
}

/** Any page or program can reach the port, so a request without the state changes nothing. */
async function visitWith(server: Server, state: string): Promise<Visit> {
  const signal = AbortSignal.timeout(LOGIN_LIFE_MS);
  try {
    for await (const event of on(server, 'request', { signal })) {
      const response: ServerResponse = event[1];
      const url = URL.parse(response.req.url ?? '', `http://${HOST}`);
      const isOurs = url?.pathname === LOOPBACK_PATH && url.searchParams.get('state') === state;
      if (isOurs) return { query: url.searchParams, response };
      response.writeHead(404, PAGE_HEADERS).end(await renderPage(NOT_OURS));
    }
  } catch (error) {
    if (!signal.aborted) throw error;
  }
  throw new Error(`The browser did not come back in ${spanOf(LOGIN_LIFE_MS)}. Sign in again.`);
}

/** The browser waits for the outcome, so that its page and the terminal say the same. */
async function answer(
  { query, response }: Visit,
  redeem: (code: string) => Promise<IssuedToken>,
): Promise<IssuedToken> {
  try {
    const code = query.get('code');
    if (!code) throw new Error(query.get('error_description') ?? 'The browser brought no code.');
    const token = await redeem(code);
    await show(response, 200, SIGNED_IN);
    return token;
  } catch (error) {
    await show(response, 403, refusalPage(messageOf(error)));
    // Not as an `ApiError`, whose remedy is about a key that was never sent.
    throw new Error(messageOf(error), { cause: error });
  }
}

/** Waits until the page has left, since the listener is closed next. */
async function show(response: ServerResponse, status: number, page: Page): Promise<void> {
  const text = await renderPage(page);
  // The tab may have been closed while the code was being swapped.
  if (response.closed) return;
  await once(response.writeHead(status, PAGE_HEADERS).end(text), 'close');
}
