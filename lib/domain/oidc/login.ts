/** The browser's part of a sign-in: to the provider, and back to the client with a code. */
import { createHmac } from 'node:crypto';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { Forbidden, Refusal, Unauthenticated } from '../errors.ts';
import { MINUTE } from '../time.ts';
import { hashToken, tokenMatches } from '../tokens/opaque.ts';
import {
  type CallbackQuery,
  clientAt,
  LOGIN_LIFE_MS,
  LOOPBACK_PATH,
  type LoginQuery,
} from './protocol.ts';
import { askWho, authorizationUrl, type Checks } from './provider.ts';
import { expiryAfter, handovers, type LoginRow, logins, providerOf, providers } from './store.ts';

const SECRET_DIGITS = 64;
const BROWSER_KEY = new RegExp(`^[\\da-f]{${SECRET_DIGITS}}$`);
/** A client swaps its code as soon as the browser brings it. */
const CODE_LIFE_MS = MINUTE;

type ReturnAddress = Pick<LoginRow, 'return_to' | 'client_state'>;

/** Sends the browser back to the client, which would otherwise wait on after a refusal. */
export interface Return {
  location: string;
  refusal: Refusal | null;
}

interface Departure {
  client: 'cli' | 'web';
  location: string;
  /** For the browser's cookie. */
  browserKey: string;
  isSecure: boolean;
}

/** A browser keeps the key that it has, so that it can have two sign-ins under way. */
export async function beginLogin(
  context: Context,
  { return_to, state: client_state, code_challenge }: LoginQuery,
  cookie = '',
): Promise<Departure | Return> {
  const provider = await context.table.get(providers, {});
  if (!provider) throw new Forbidden('Browser login is off. Ask an administrator to turn it on.');
  const client = clientAt(return_to, provider.public_url);
  if (!client) {
    throw new Forbidden(
      `return_to: must be http://127.0.0.1:<port>${LOOPBACK_PATH}, or this deployment's /ui/`,
    );
  }
  const address = { return_to, client_state };
  return await orSentBack(address, async () => {
    const browserKey = BROWSER_KEY.test(cookie) ? cookie : context.randomHex(SECRET_DIGITS);
    const state = context.randomHex(SECRET_DIGITS);
    const location = await authorizationUrl(context, provider, checksOf(browserKey, state));
    await context.table.commit([
      logins.create({
        ...address,
        ...expiryAfter(context, LOGIN_LIFE_MS),
        state_hash: hashToken(state),
        browser_hash: hashToken(browserKey),
        provider_id: provider.id,
        code_challenge,
      }),
    ]);
    return { client, location, browserKey, isSecure: provider.public_url.startsWith('https:') };
  });
}

/** No account changes yet: that waits until the client has shown that the sign-in is its own. */
export async function finishLogin(
  context: Context,
  answer: CallbackQuery,
  browserKey = '',
): Promise<Return> {
  const login = await retryOnConflict(() => takeLogin(context, answer.state, browserKey));
  return await orSentBack(login, async () => {
    const provider = await providerOf(context, login);
    const person = await askWho(context, provider, answer, checksOf(browserKey, answer.state));
    const code = context.randomHex(SECRET_DIGITS);
    await context.table.commit([
      handovers.create({
        ...expiryAfter(context, CODE_LIFE_MS),
        code_hash: hashToken(code),
        code_challenge: login.code_challenge,
        provider_id: provider.id,
        person,
      }),
    ]);
    return { location: locationOf(login, { code }), refusal: null };
  });
}

/** Another browser leaves the sign-in as it is, or whoever saw the link could spoil it. */
async function takeLogin(context: Context, state: string, browserKey: string): Promise<LoginRow> {
  const login = await context.table.get(logins, { state_hash: hashToken(state) });
  if (!login || login.expires_at <= context.now()) {
    throw new Unauthenticated('This sign-in has been used already, or has run out. Begin again.');
  }
  if (!tokenMatches(browserKey, login.browser_hash)) {
    throw new Unauthenticated(
      'This sign-in was begun in another browser, or this one keeps no cookies. Begin again here.',
    );
  }
  await context.table.commit([logins.remove(login)]);
  return login;
}

/** Derived from the browser's key, so that the table holds neither. */
function checksOf(browserKey: string, state: string): Checks {
  const derived = (purpose: string): string =>
    createHmac('sha256', browserKey).update(`${purpose}:${state}`).digest('base64url');
  return { state, nonce: derived('nonce'), verifier: derived('verifier') };
}

async function orSentBack<Result>(
  address: ReturnAddress,
  step: () => Promise<Result>,
): Promise<Result | Return> {
  try {
    return await step();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const told = { error: error.code, error_description: error.message };
    return { location: locationOf(address, told), refusal: error };
  }
}

function locationOf(address: ReturnAddress, parameters: Record<string, string>): string {
  const query = new URLSearchParams({ ...parameters, state: address.client_state });
  return `${address.return_to}?${query}`;
}
