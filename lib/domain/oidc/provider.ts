/** The authorization code flow, with Cirrata as the provider's client. */
import { SecretGone } from '../../aws/errors.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { complaintIn } from './complaint.ts';
import { discover } from './discovery.ts';
import { combined, type Person, profileIn } from './person.ts';
import { CALLBACK_PATH, type CallbackQuery, challengeOf } from './protocol.ts';
import { type ProviderRow, providerChanged } from './store.ts';

/** What ties the provider's answer to one request. */
export interface Checks {
  state: string;
  nonce: string;
  verifier: string;
}

export const redirectUriOf = (provider: ProviderRow): string => provider.public_url + CALLBACK_PATH;

export async function authorizationUrl(
  context: Context,
  provider: ProviderRow,
  { state, nonce, verifier }: Checks,
): Promise<string> {
  const oidc = await import('openid-client');
  try {
    return oidc.buildAuthorizationUrl(await discover(context, provider), {
      redirect_uri: redirectUriOf(provider),
      scope: provider.scopes.join(' '),
      code_challenge: challengeOf(verifier),
      code_challenge_method: 'S256',
      state,
      nonce,
    }).href;
  } catch (error) {
    throw failure(complaintIn(error));
  }
}

/** Swaps the provider's code for its word on who has signed in. Its tokens are not kept. */
export async function askWho(
  context: Context,
  provider: ProviderRow,
  answer: CallbackQuery,
  checks: Checks,
): Promise<Person> {
  if (answer.error !== undefined) {
    throw new Unauthenticated(`The provider did not sign you in: ${complaintIn(answer)}.`);
  }
  const oidc = await import('openid-client');
  const secret = await secretOf(context, provider);
  const sent = [secret, checks.verifier, answer.code ?? ''];
  try {
    const client = await discover(context, provider, secret);
    const tokens = await oidc.authorizationCodeGrant(client, callbackUrl(provider, answer), {
      expectedState: checks.state,
      expectedNonce: checks.nonce,
      pkceCodeVerifier: checks.verifier,
    });
    sent.push(tokens.access_token);
    const claims = tokens.claims();
    if (!claims) throw new Error('it gave no ID token');
    const person = { issuer: claims.iss, subject: claims.sub, ...profileIn(claims) };
    const isWhole = person.email !== null && person.is_verified !== null;
    if (isWhole || !client.serverMetadata().userinfo_endpoint) return person;
    const userInfo = await oidc.fetchUserInfo(client, tokens.access_token, claims.sub);
    return { ...person, ...combined(person, profileIn(userInfo)) };
  } catch (error) {
    throw failure(complaintIn(error, sent));
  }
}

function callbackUrl(provider: ProviderRow, { state, code, iss }: CallbackQuery): URL {
  const url = new URL(redirectUriOf(provider));
  url.search = String(new URLSearchParams({ state, ...(code && { code }), ...(iss && { iss }) }));
  return url;
}

async function secretOf({ vault }: Context, provider: ProviderRow): Promise<string> {
  try {
    return await vault.read(provider.vault_name, provider.vault_version);
  } catch (error) {
    throw error instanceof SecretGone ? providerChanged() : error;
  }
}

function failure(complaint: string): Unauthenticated {
  return new Unauthenticated(
    `The sign-in failed at the provider: ${complaint}. Try again, or ask an administrator to ` +
      'check `cirrata admin oidc show`.',
  );
}
