/** Answers a challenge with an SSH or a Nostr key. */
import { ApiError } from '../../client/api-client.ts';
import { NOSTR_CHALLENGE_KIND } from '../../domain/sign-in/schema.ts';
import { SECOND } from '../../domain/time.ts';
import type { IssuedToken } from '../../domain/tokens/claims.ts';
import { nostrSecretKey } from '../input/nostr-keys.ts';
import { readSecret } from '../input/read-text.ts';
import { KeyUnusable, signingKeys, signNonce } from '../input/ssh-keys.ts';
import type { SignInTarget } from './sign-in.ts';

export interface Login {
  email: string | undefined;
  ttl_days: number | undefined;
  invite_code: string | undefined;
}

/** A refusal of what was just given, to which the usual advice on saved tokens does not apply. */
class SignInRefused extends Error {}

export async function explainingRefusal<Answer>(request: Promise<Answer>): Promise<Answer> {
  try {
    return await request;
  } catch (cause) {
    if (!(cause instanceof ApiError && cause.status === 401)) throw cause;
    throw new SignInRefused(cause.message, { cause });
  }
}

/** Tries each key in turn, as ssh does. */
export async function signInWithSsh(
  { api }: SignInTarget,
  { email, ...asked }: Login,
  named: string | undefined,
): Promise<IssuedToken> {
  const failures: string[] = [];
  for (const key of await signingKeys(named)) {
    const challenge = await api.auth.challenge.$post({ json: { email } });
    const { challenge_id, nonce } = await challenge.json();
    try {
      const json = { ...asked, challenge_id, signature: await signNonce(key, nonce) };
      return await (await explainingRefusal(api.auth.verify.$post({ json }))).json();
    } catch (error) {
      if (!(error instanceof SignInRefused || error instanceof KeyUnusable)) throw error;
      failures.push(`  ${key.name}: ${error.message}`);
    }
  }
  throw new Error(['No key was let in.', ...failures].join('\n'));
}

export async function signInWithNostr(
  { api, url }: SignInTarget,
  { email, ...asked }: Login,
): Promise<IssuedToken> {
  const secret = await nostrSecretKey('--nostr', await readSecret('--nostr', 'Nostr secret key'));
  const { finalizeEvent, getPublicKey } = await import('nostr-tools/pure');
  const pubkey = getPublicKey(secret);
  const challenge = await api.auth.challenge.$post({ json: { provider: 'nostr', pubkey, email } });
  const { challenge_id, nonce } = await challenge.json();
  const tags = [
    ['relay', url],
    ['challenge', nonce],
  ];
  const created_at = Math.floor(Date.now() / SECOND);
  const event = finalizeEvent(
    { kind: NOSTR_CHALLENGE_KIND, created_at, tags, content: '' },
    secret,
  );
  const json = { ...asked, challenge_id, signature: JSON.stringify(event) };
  return await (await explainingRefusal(api.auth.verify.$post({ json }))).json();
}
