import { writeFile } from 'node:fs/promises';
import { isIP, isIPv6 } from 'node:net';
import { join } from 'node:path';
import { getCACertificates } from 'node:tls';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import { bareHost } from '../../../lib/domain/network/addresses.ts';
import { gitAuthorization } from '../../../lib/domain/repositories/ref-listing.ts';
import { addressesOf, NoAnswer, type RemoteCommand, withScratchFolder } from './connection.ts';
import { GitError, git } from './run-git.ts';

type Variables = Record<string, string>;

/** How git and curl say that the host is down or out of reach, rather than that it refuses. */
const NO_ANSWER = new RegExp(
  [
    '(returned error:|RPC failed; HTTP) (5\\d\\d|429)',
    'RPC failed; curl (?!22)',
    'Could not resolve (host|proxy)',
    'Failed to connect',
    'Connection (reset|refused|timed out)',
    'Operation (timed out|too slow)',
    'Empty reply from server',
  ].join('|'),
);

/** Whatever curl would make of the exceptions, it must not look up a name that we could not. */
const ONLY_BY_PROXY = { no_proxy: '', NO_PROXY: '' };

/** Runs git against an HTTP remote. The credential is never written to disk. */
export async function gitOverHttp(
  { folder, args, privateRanges, signal }: RemoteCommand,
  url: URL,
  credential: Credential | null,
): Promise<Buffer> {
  const addresses = await addressesOf(url.hostname, privateRanges).catch((error: unknown) => {
    if (error instanceof NoAnswer && goesByProxy(url, process.env)) return null;
    throw error;
  });
  const environment = {
    GIT_ALLOW_PROTOCOL: url.protocol.replace(':', ''),
    ...(addresses ? {} : ONLY_BY_PROXY),
    ...asVariables({
      // A redirect would carry the credential to a host that it was not stored for.
      'http.followRedirects': 'false',
      'http.lowSpeedLimit': '1',
      'http.lowSpeedTime': '120',
      'http.extraHeader': credential ? `Authorization: ${gitAuthorization(credential)}` : '',
      'http.curloptResolve': addresses ? pinOf(url, addresses) : '',
    }),
  };
  try {
    return await withTrust(folder, (trust) =>
      git(folder, args, { environment: { ...environment, ...trust }, signal }),
    );
  } catch (error) {
    const isOutage = error instanceof GitError && NO_ANSWER.test(error.message);
    throw isOutage ? new NoAnswer(error.message) : error;
  }
}

/** By the variables that git reads. */
export function goesByProxy({ protocol, hostname }: URL, env: NodeJS.ProcessEnv): boolean {
  const proxy = protocol === 'https:' ? (env.https_proxy ?? env.HTTPS_PROXY) : env.http_proxy;
  const exceptions = (env.no_proxy ?? env.NO_PROXY ?? '').toLowerCase().split(/[\s,]+/);
  const covers = (name: string): boolean =>
    name === '*' || `.${bareHost(hostname)}`.endsWith(`.${name.replace(/^\./, '')}`);
  return Boolean(proxy) && !exceptions.some(covers);
}

/** Has curl connect to these addresses, and not look the name up again. */
export function pinOf({ protocol, hostname, port }: URL, addresses: string[]): string {
  if (isIP(bareHost(hostname))) return '';
  const list = addresses.map((address) => (isIPv6(address) ? `[${address}]` : address));
  return `${hostname}:${port || (protocol === 'https:' ? 443 : 80)}:${list.join(',')}`;
}

/** Makes NODE_EXTRA_CA_CERTS count for git too, which takes only a whole list of authorities. */
async function withTrust(
  folder: string,
  run: (trust: Variables) => Promise<Buffer>,
): Promise<Buffer> {
  if (!process.env.NODE_EXTRA_CA_CERTS || process.env.GIT_SSL_CAINFO) return await run({});
  return await withScratchFolder(folder, async (scratch) => {
    const file = join(scratch, 'authorities.pem');
    const authorities = [...getCACertificates('default'), ...getCACertificates('system')];
    await writeFile(file, [...new Set(authorities)].join('\n'));
    return await run({ GIT_SSL_CAINFO: file });
  });
}

function asVariables(settings: Record<string, string>): Variables {
  const entries = Object.entries(settings);
  return Object.fromEntries([
    ['GIT_CONFIG_COUNT', String(entries.length)],
    ...entries.flatMap(([key, value], index) => [
      [`GIT_CONFIG_KEY_${index}`, key],
      [`GIT_CONFIG_VALUE_${index}`, value],
    ]),
  ]);
}
