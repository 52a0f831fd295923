/** Finds a provider's endpoints, and holds all that is sent there to the address rules. */
import type { Configuration, CustomFetch, ServerMetadata } from 'openid-client';
import type { Context } from '../context.ts';
import { messageOf } from '../errors.ts';
import { abandonedOnAbort } from '../network/connecting.ts';
import { guardedFetch } from '../network/guarded-fetch.ts';
import { resolveHost } from '../network/resolve-host.ts';
import { SECOND } from '../time.ts';

/** For all of one request's calls together: well inside the API's own 28 s. */
const DEADLINE_MS = 15 * SECOND;
/** A provider's documents and tokens take a few KB. */
const LARGEST_ANSWER_BYTES = 1024 * 1024;

const NEEDED_ENDPOINTS = ['authorization_endpoint', 'token_endpoint', 'jwks_uri'] as const;

interface Client {
  issuer: string;
  client_id: string;
}

/** It is asked anew for each step of a sign-in, so a provider may move its endpoints and keys. */
export async function discover(
  context: Context,
  { issuer, client_id }: Client,
  secret?: string,
): Promise<Configuration> {
  const oidc = await import('openid-client');
  const signal = AbortSignal.timeout(DEADLINE_MS);
  const execute = [oidc.enableNonRepudiationChecks];
  if (context.allowPlainHttp) execute.push(oidc.allowInsecureRequests);

  const found = await oidc.discovery(
    new URL(issuer),
    client_id,
    undefined,
    (server, ...rest): void => {
      // Providers differ on how Basic is escaped, so it is used only where nothing else is offered.
      const takesPost =
        server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
      (takesPost ? oidc.ClientSecretPost : oidc.ClientSecretBasic)(secret)(server, ...rest);
    },
    { execute, [oidc.customFetch]: fetchWithin(context, signal) },
  );
  await abandonedOnAbort(checkEndpoints(context, found.serverMetadata()), signal);
  return found;
}

function fetchWithin({ deployment }: Context, signal: AbortSignal): CustomFetch {
  return async (url, { method, headers, body }) => {
    try {
      return await guardedFetch(url, {
        method,
        headers,
        body: body instanceof URLSearchParams ? body.toString() : undefined,
        signal,
        privateRanges: deployment.allowedPrivateRanges,
        largestAnswerBytes: LARGEST_ANSWER_BYTES,
      });
    } catch (error) {
      const why = signal.aborted ? `no answer in ${DEADLINE_MS / SECOND} s` : messageOf(error);
      throw new Error(`asking ${new URL(url).host} failed: ${why}`, { cause: error });
    }
  };
}

async function checkEndpoints(context: Context, server: ServerMetadata): Promise<void> {
  const names = [...NEEDED_ENDPOINTS, ...(server.userinfo_endpoint ? ['userinfo_endpoint'] : [])];
  for (const name of names) {
    const url = URL.parse(String(server[name]));
    if (!url || !hasAllowedScheme(context, url)) {
      throw new Error(`its ${name} is missing, or is no https:// URL`);
    }
    await resolveHost(url.hostname, context.deployment.allowedPrivateRanges).catch((error) => {
      throw new Error(`its ${name} can't be used. ${messageOf(error)}`);
    });
  }
}

export function hasAllowedScheme({ allowPlainHttp }: Context, { protocol }: URL): boolean {
  return protocol === 'https:' || (allowPlainHttp && protocol === 'http:');
}
