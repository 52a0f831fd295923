import { setTimeout as sleep } from 'node:timers/promises';
import {
  type ApiClient,
  ApiError,
  createApiClient,
  type Send,
  sendOnce,
} from '../../client/api-client.ts';
import { SECOND } from '../../domain/time.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import { tell } from '../terminal/output.ts';
import { ApiUrl, readProfiles, Token } from './profiles.ts';

/** A minute in all: enough for `cirrata up` to restart, or a laptop to find its network again. */
const MOST_RETRIES = 60;
const RETRY_PAUSE_MS = SECOND;

/** A job never sees its token: the broker puts that in the place of whatever it is sent. */
const STAND_IN_TOKEN = 'added-by-the-broker';

export interface Address {
  url: string;
  token: string;
}

export async function connect(): Promise<ApiClient> {
  const { url, token } = await findAddress();
  return createApiClient(url, token, patientSender());
}

/** The environment wins. A saved key goes only to the URL that it was saved with. */
export async function findAddress(): Promise<Address> {
  const { CIRRATA_URL, CIRRATA_TOKEN, EVE_API_URL, EVE_JOB_ID } = process.env;
  // Outside a job, that variable may name an Eve that the user also works with.
  if (!CIRRATA_URL && EVE_API_URL && EVE_JOB_ID) {
    return { url: checked('EVE_API_URL', ApiUrl, EVE_API_URL), token: STAND_IN_TOKEN };
  }
  const url = CIRRATA_URL && checked('CIRRATA_URL', ApiUrl, CIRRATA_URL);
  const token = CIRRATA_TOKEN && checked('CIRRATA_TOKEN', Token, CIRRATA_TOKEN);
  if (url && token) return { url, token };

  const { active, profiles } = await readProfiles();
  const candidates = url ? profiles.filter((profile) => profile.url === url) : profiles;
  const profile = candidates.find(({ name }) => name === active) ?? (url && candidates[0]);
  if (profile) {
    const key = token || profile.token;
    if (key) return { url: profile.url, token: key };
    throw new Error(`You are not signed in to ${profile.url}. Run \`cirrata auth login\`.`);
  }
  if (url) throw new UsageError(`CIRRATA_TOKEN is not set, and no saved profile is for ${url}.`);
  if (profiles.length > 0)
    throw new UsageError('No profile is active. Choose one with `cirrata profile use`.');
  throw new UsageError(
    'There is no Cirrata to talk to. Start one with `cirrata up`, sign in to one with ' +
      '`cirrata auth login --api-url URL`, or set CIRRATA_URL and CIRRATA_TOKEN.',
  );
}

/** Repeats a read through an outage, but only to a server that has answered before. */
function patientSender(): Send {
  let hasAnswered = false;
  return async (input, init) => {
    for (let retries = 0; ; retries++) {
      try {
        const response = await sendOnce(input, init);
        hasAnswered = true;
        return response;
      } catch (error) {
        // A server that says when to come back has answered.
        hasAnswered ||= error instanceof ApiError && error.retryAfterMs !== null;
        const mayRepeat = hasAnswered && init?.method === 'GET' && retries < MOST_RETRIES;
        if (!(error instanceof ApiError && error.isTransient && mayRepeat)) throw error;
        if (retries === 0) tell(`Trying again after this error: ${error.message}`);
        await sleep(error.retryAfterMs ?? RETRY_PAUSE_MS);
      }
    }
  };
}

/** A client whose requests all end once `signal` is aborted. */
export function connectUntil(signal: AbortSignal, { url, token }: Address): ApiClient {
  return createApiClient(url, token, (input, init) => sendOnce(input, { ...init, signal }));
}
