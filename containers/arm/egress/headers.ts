/** Headers as Node has them raw: name, value, name, value. That keeps their order and repeats. */
import type { IncomingMessage } from 'node:http';

/** More than servers commonly take, so that the proxy is not the one to refuse. */
export const MAX_HEADER_BYTES = 64 * 1024;

/** These are about one connection. Node has met an `Expect` before we see the request. */
const HOP_BY_HOP = [
  'connection',
  'expect',
  'keep-alive',
  'proxy-authenticate',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
];

/** The host is the one that was admitted, whatever the client's own header says. */
export function requestHeaders(request: IncomingMessage, url: URL): string[] {
  const coding = request.headers['transfer-encoding'];
  const framing = coding ? ['Transfer-Encoding', coding] : [];
  return ['Host', url.host, ...endToEnd(request, ['host']), ...framing];
}

export function endToEnd({ headers, rawHeaders }: IncomingMessage, also: string[] = []): string[] {
  const named = (headers.connection ?? '').toLowerCase().split(/\s*,\s*/);
  // Without its length, a body would be read as a second request.
  const dropped = [...HOP_BY_HOP, ...also, ...named.filter((name) => name !== 'content-length')];
  return pairs(rawHeaders)
    .filter(([name]) => !dropped.includes(name.toLowerCase()))
    .flat();
}

export function rawHead(firstLine: string, headers: string[]): string {
  const lines = pairs(headers).map(([name, value]) => `${name}: ${value}`);
  return [firstLine, ...lines, '', ''].join('\r\n');
}

function pairs(raw: string[]): [string, string][] {
  return raw.flatMap((name, index) => (index % 2 === 0 ? [[name, raw[index + 1] ?? '']] : []));
}
