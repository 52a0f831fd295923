import type { Context } from '../context.ts';
import { CannotRun, InvalidInput, messageOf } from '../errors.ts';
import { PROVIDERS } from '../harnesses/catalog.ts';
import { guardedFetch } from '../network/guarded-fetch.ts';
import { SYSTEM_SCOPE } from '../secrets/schema.ts';
import { readSecret, secrets } from '../secrets/store.ts';
import { SECOND } from '../time.ts';
import { type Key, MOST_KEYS, sshKeyIn } from './schema.ts';
import { SSH_KEY_RULE } from './ssh-key.ts';

const TIMEOUT_MS = 10 * SECOND;
const LARGEST_ANSWER_BYTES = 1024 * 1024;

/** Those of the user's published keys that may sign in. There is at least one. */
export async function keysOnGitHub(context: Context, name: string): Promise<Key[]> {
  const lines = (await readKeyList(context, name)).split('\n');
  const usable = lines.flatMap((line) => sshKeyIn(line.trim()) ?? []);
  const keys = [...new Map(usable.map((key) => [key.fingerprint, key])).values()];
  if (keys.length > 0 && keys.length <= MOST_KEYS) return keys;
  const problem = keys.length > 0 ? `over ${MOST_KEYS} keys` : `nothing that is ${SSH_KEY_RULE}`;
  throw new InvalidInput(`github_username: GitHub lists ${problem} for ${name}. Give one key.`);
}

/** `/<name>.keys` is no part of the API, whose limit for an address Lambdas would share. */
async function readKeyList(context: Context, name: string): Promise<string> {
  const unavailable = (detail: string): CannotRun =>
    new CannotRun(`GitHub did not list the keys of ${name} (${detail}). Try again, or give a key.`);
  const response = await guardedFetch(`${await gitHubAddress(context)}/${name}.keys`, {
    headers: { accept: 'text/plain' },
    signal: AbortSignal.timeout(TIMEOUT_MS),
    privateRanges: context.deployment.allowedPrivateRanges,
    largestAnswerBytes: LARGEST_ANSWER_BYTES,
  }).catch((error: unknown): never => {
    throw unavailable(messageOf(error));
  });
  if (response.ok) return await response.text();
  if (response.status !== 404) throw unavailable(`it answered with ${response.status}`);
  throw new InvalidInput(`github_username: GitHub has no user ${name}. Check the spelling.`);
}

/** Only the system's scope counts: whoever names this address decides whose keys get in. */
async function gitHubAddress(context: Context): Promise<string> {
  const { baseUrlSecret, defaultBaseUrl } = PROVIDERS.github;
  const row = await context.table.get(secrets, { ...SYSTEM_SCOPE, key: baseUrlSecret });
  return (row ? await readSecret(context, row) : defaultBaseUrl).replace(/\/+$/, '');
}
