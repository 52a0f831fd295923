import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import { abandonedOnAbort } from '../../../lib/domain/network/connecting.ts';
import { lookupGiving, resolveHost } from '../../../lib/domain/network/resolve-host.ts';

/** The real key and endpoint, and the private addresses that the endpoint may have. */
export interface Upstream extends Credential {
  privateRanges: string[];
}

/** A host that drops packets would otherwise hold each try for two minutes. */
const CONNECT_TIMEOUT_MS = 10_000;
/** A model may think in silence for minutes, but no provider waits longer than this. */
const SILENCE_TIMEOUT_MS = 10 * 60_000;

/** Sends `body` to `url`, and resolves when the answer starts. It follows no redirect. */
export async function post(
  url: URL,
  headers: Record<string, string>,
  body: Buffer,
  { signal, privateRanges }: { signal: AbortSignal; privateRanges: string[] },
): Promise<IncomingMessage> {
  const addresses = await abandonedOnAbort(resolveHost(url.hostname, privateRanges), signal);
  return await new Promise((resolve, reject) => {
    const transport = url.protocol === 'https:' ? https : http;
    const request = transport.request(url, {
      method: 'POST',
      headers,
      signal,
      lookup: lookupGiving(addresses),
      timeout: CONNECT_TIMEOUT_MS,
    });
    // This one takes over once the socket is connected.
    request.setTimeout(SILENCE_TIMEOUT_MS);
    request.on('timeout', () => request.destroy(new Error('it did not answer in time')));
    request.on('response', resolve).on('error', reject);
    request.end(body);
  });
}
