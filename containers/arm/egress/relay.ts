import { type IncomingMessage, type ServerResponse, request as send } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { endToEnd, MAX_HEADER_BYTES, requestHeaders } from './headers.ts';

/** Joins two sockets. Either side may finish sending and still read. */
export function splice(client: Socket, upstream: Socket): void {
  feed(client, upstream);
  feed(upstream, client);
}

function feed(from: Socket, to: Socket): void {
  if (from.destroyed) to.destroySoon();
  else from.once('close', () => to.destroySoon()).pipe(to);
}

/** The target as the client spelt it: a URL would re-encode it, and break a signature. */
export function pathOf({ url = '' }: IncomingMessage): string {
  const path = url.replace(/^\w+:\/\/[^/?#]*/, '');
  return path.startsWith('/') ? path : `/${path}`;
}

/** Passes on one request and its answer. A redirect goes back to the client, to be judged anew. */
export async function forward(
  request: IncomingMessage,
  response: ServerResponse,
  url: URL,
  upstream: Socket,
): Promise<void> {
  const client = request.socket;
  // A response that waits behind another is not told when its client goes.
  const gone = new AbortController();
  const hangUp = (): void => {
    gone.abort();
    upstream.destroy();
  };
  client.once('close', hangUp);
  try {
    if (client.destroyed) return;
    const answer = await ask(request, url, upstream);
    response.writeHead(answer.statusCode ?? 502, answer.statusMessage, endToEnd(answer));
    await pipeline(answer, response, { signal: gone.signal });
  } finally {
    client.off('close', hangUp);
    hangUp();
    // A server may answer before it has read the body, and the client must get to the end of it.
    request.unpipe().resume();
  }
}

function ask(request: IncomingMessage, url: URL, upstream: Socket): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const outgoing = send({
      createConnection: () => upstream,
      method: request.method,
      path: pathOf(request),
      headers: [...requestHeaders(request, url), 'Connection', 'close'],
      maxHeaderSize: MAX_HEADER_BYTES,
    });
    outgoing.once('response', resolve);
    outgoing.on('error', reject);
    outgoing.once('close', () => reject(new Error('it closed the connection')));
    request.pipe(outgoing);
  });
}
