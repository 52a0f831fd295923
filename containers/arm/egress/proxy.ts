import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { z } from 'zod';
import { parseHost } from '../../../lib/domain/network/hosts.ts';
import { RunToken } from '../desk/run-token.ts';
import { Admission, type Destination, type EgressRules } from './admission.ts';
import { Connections, IDLE_MS } from './connections.ts';
import { Declined } from './declined.ts';
import { MAX_HEADER_BYTES, rawHead, requestHeaders } from './headers.ts';
import { proxyVariables } from './proxy-variables.ts';
import { forward, pathOf, splice } from './relay.ts';

/** Several times what the greediest package manager opens, and far below an arm's file limit. */
export const MAX_CONNECTIONS = 512;
/** A client sends its headers at once. One that doesn't only holds a connection. */
const HEADERS_MS = 30_000;
const USER = 'cirrata';

/** A loopback proxy through which one run reaches the hosts that its rules allow. */
export class EgressProxy implements AsyncDisposable {
  readonly environment: Record<string, string>;
  readonly #server: Server;
  readonly #admission: Admission;
  readonly #token = new RunToken();
  readonly #connections = new Connections();
  /** One connection can carry any number of requests at once, so these are counted too. */
  #requests = 0;

  private constructor(server: Server, rules: EgressRules) {
    this.#server = server;
    this.#admission = new Admission(rules);
    const { port } = z.object({ port: z.number() }).parse(server.address());
    this.environment = proxyVariables(`http://${USER}:${this.#token.text}@127.0.0.1:${port}`);

    server.on('connection', (socket) => this.#connections.add(socket));
    server.on('request', (request, response) => {
      this.#forward(request, response).catch((error) => Declined.from(error).answer(response));
    });
    for (const event of ['connect', 'upgrade']) {
      server.on(event, (request: IncomingMessage, client: Socket, early: Buffer) => {
        this.#tunnel(request, client, early).catch((error) => {
          Declined.from(error).answerRaw(client);
        });
      });
    }
  }

  static async start(rules: EgressRules): Promise<EgressProxy> {
    const server = createServer({
      maxHeaderSize: MAX_HEADER_BYTES,
      headersTimeout: HEADERS_MS,
      // An upload may take any time, as long as it moves.
      requestTimeout: 0,
      // Any other upgrade is only an offer, and the request is served without it.
      shouldUpgradeCallback: ({ headers }) => headers.upgrade?.toLowerCase() === 'websocket',
    });
    server.maxConnections = MAX_CONNECTIONS;
    server.timeout = IDLE_MS;
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return new EgressProxy(server, rules);
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (!this.#server.listening) return;
    const closed = once(this.#server.close(), 'close');
    this.#connections.closeAll();
    await closed;
  }

  async #forward(request: IncomingMessage, response: ServerResponse): Promise<void> {
    this.#authenticate(request);
    const url = urlOf(request);
    if (this.#requests >= MAX_CONNECTIONS) {
      throw new Declined(503, `Cirrata's proxy takes ${MAX_CONNECTIONS} requests at once.`);
    }
    this.#requests++;
    try {
      await forward(request, response, url, await this.#open(authorityOf(url), request.socket));
    } finally {
      this.#requests--;
    }
  }

  async #tunnel(request: IncomingMessage, client: Socket, early: Buffer): Promise<void> {
    this.#authenticate(request);
    const url = request.method === 'CONNECT' ? null : urlOf(request);
    const upstream = await this.#open(url ? authorityOf(url) : (request.url ?? ''), client);
    if (url) upstream.write(upgradeHead(request, url), 'latin1');
    else client.write(rawHead('HTTP/1.1 200 Connection established', []));
    upstream.write(early);
    splice(client, upstream);
  }

  async #open(authority: string, client: Socket): Promise<Socket> {
    const destination = destinationOf(authority);
    const addresses = await this.#admission.admit(destination);
    return this.#connections.dial(addresses, destination.port, client);
  }

  #authenticate({ headers }: IncomingMessage): void {
    const [, encoded = ''] = /^basic +(\S+)$/i.exec(headers['proxy-authorization'] ?? '') ?? [];
    const credential = Buffer.from(encoded, 'base64');
    if (this.#token.matches(credential.subarray(credential.indexOf(':') + 1))) return;
    throw new Declined(407, "Cirrata's proxy needs the user name and password in HTTPS_PROXY.");
  }
}

function urlOf(request: IncomingMessage): URL {
  const url = URL.parse(request.url ?? '');
  if (url?.protocol === 'http:' || url?.protocol === 'ws:') return url;
  throw new Declined(400, "Cirrata's proxy takes a whole http:// URL, or CONNECT for any other.");
}

function authorityOf(url: URL): string {
  return `${url.hostname}:${url.port || 80}`;
}

function destinationOf(authority: string): Destination {
  const { host, port } = parseHost(authority) ?? {};
  if (host && port) return { host, port };
  throw new Declined(400, "Cirrata's proxy needs a host and a port, such as example.com:443.");
}

function upgradeHead(request: IncomingMessage, url: URL): string {
  const headers = [
    ...requestHeaders(request, url),
    'Connection',
    'Upgrade',
    'Upgrade',
    'websocket',
  ];
  return rawHead(`${request.method} ${pathOf(request)} HTTP/1.1`, headers);
}
