import type { Credential, Provider } from '../../../lib/domain/harnesses/catalog.ts';
import { connectionFailure } from '../../../lib/domain/network/connecting.ts';

/** The model can't be called until someone acts. The message says how, and holds no secret. */
export class BrokerError extends Error {
  override readonly name: string = 'BrokerError';
}

/** The fault is the control plane's, so the job gets another try. */
export class GateFailure extends BrokerError {
  override readonly name = 'GateFailure';
}

/** What an HTTP header can carry. */
const PRINTABLE_ASCII = /^[ -~]+$/;

export function usableCredential(
  provider: Provider,
  credential: Credential,
): { key: string; baseUrl: URL } {
  // A key that was piped in often ends with a line break.
  const key = credential.key.trim();
  if (!PRINTABLE_ASCII.test(key)) {
    const problem = 'is empty or holds characters that no key has';
    throw new BrokerError(`${provider.keySecret} ${problem}. ${remedy(provider.keySecret)}`);
  }
  const baseUrl = URL.parse(credential.baseUrl);
  if (
    !baseUrl ||
    !['http:', 'https:'].includes(baseUrl.protocol) ||
    baseUrl.username ||
    baseUrl.password
  ) {
    const problem = 'must be an http or https URL with no user name or password in it';
    throw new BrokerError(
      `${provider.baseUrlSecret} ${problem}. ${remedy(provider.baseUrlSecret)}`,
    );
  }
  return { key, baseUrl };
}

export function missingKey({ keySecret }: Provider): BrokerError {
  return new BrokerError(`This harness needs the secret ${keySecret}. ${remedy(keySecret)}`);
}

export function rejectedKey({ keySecret }: Provider, baseUrl: URL, status: number): BrokerError {
  const hint = status === 403 ? " It may have no access to the job's model." : '';
  return new BrokerError(
    `${baseUrl.origin} rejected ${keySecret} (HTTP ${status}).${hint} ${remedy(keySecret)}`,
  );
}

export function noCredit({ keySecret }: Provider, baseUrl: URL): BrokerError {
  return new BrokerError(
    `${baseUrl.origin} says that the account of ${keySecret} is out of credit or at its ` +
      'spending limit. Add credit there, or store another key with ' +
      `\`cirrata secrets set ${keySecret}\`, then \`cirrata job retry\` the job.`,
  );
}

export function gateFailed(error: unknown): BrokerError {
  const reason = error instanceof Error ? error.message : String(error);
  return new GateFailure(
    `A model call was held back, as its budget could not be checked (${reason}).`,
  );
}

export function redirected({ baseUrlSecret }: Provider, baseUrl: URL, status: number): BrokerError {
  const problem = `answered with a redirect (HTTP ${status}), and a key follows none`;
  return new BrokerError(
    `${baseUrl.origin} ${problem}. Set ${baseUrlSecret} to its final address.`,
  );
}

export function addressRefused({ baseUrlSecret }: Provider, refusal: Error): BrokerError {
  return new BrokerError(
    `The model endpoint can't be used. ${refusal.message} Check the secret ${baseUrlSecret}.`,
  );
}

export function unreachable(
  { baseUrlSecret }: Provider,
  baseUrl: URL,
  error: unknown,
): BrokerError {
  const cause = connectionFailure(error);
  const reason = cause instanceof Error ? cause.message.trim() : String(cause);
  return new BrokerError(
    `Could not reach the model endpoint ${baseUrl.origin}: ${reason}. ` +
      `Check the arm's network, and the secret ${baseUrlSecret} if it is set.`,
  );
}

function remedy(secret: string): string {
  return `Store a working value with \`cirrata secrets set ${secret}\`, then \`cirrata job retry\` the job.`;
}
