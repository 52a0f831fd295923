import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { pipeline } from 'node:stream/promises';
import { z } from 'zod';
import { Unauthenticated } from '../../../lib/domain/errors.ts';
import { KeyMask } from '../broker/key-mask.ts';
import { RunToken } from '../desk/run-token.ts';
import { JobToken } from './job-token.ts';
import { comesFrom } from './peer.ts';
import { publicUrl } from './public-url.ts';
import { refuse } from './refuse.ts';
import { redactedBody } from './request-body.ts';

/** No other goes on, so neither does a credential of the caller's. */
const REQUEST_HEADERS = ['accept', 'idempotency-key', 'last-event-id'];
const RESPONSE_HEADERS = ['content-type', 'cache-control', 'location', 'retry-after'];

export interface RelayOptions {
  apiUrl: string;
  /** The loopback address to listen on. */
  host: string;
  /** The user whose processes may call. */
  userId: number;
  issueToken(): Promise<string>;
  redact(text: string): string;
}

/** The loopback server behind `EVE_API_URL`. It sends one job's requests on, with its token. */
export class ApiRelay implements AsyncDisposable {
  readonly #server = createServer((request, response) => {
    this.#serve(request, response).catch((error: unknown) => refuse(request, response, error));
  });
  /** In the URL's path, since a script that only knows the URL sends nothing else. */
  readonly #secret = new RunToken();
  readonly #strangers = new WeakMap<Socket, Promise<boolean>>();
  readonly #options: RelayOptions;
  readonly #token: JobToken;

  constructor(options: RelayOptions) {
    this.#options = options;
    this.#token = new JobToken(options.issueToken);
  }

  /** Gives the URL that stands in for the API's. */
  async start(): Promise<string> {
    const { host } = this.#options;
    await once(this.#server.listen(0, host), 'listening');
    const { port } = z.object({ port: z.number() }).parse(this.#server.address());
    return `http://${host}:${port}/${this.#secret.text}`;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    const closed = once(this.#server.close(), 'close');
    this.#server.closeAllConnections();
    await closed;
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const gone = new AbortController();
    response.once('close', () => gone.abort());
    const url = publicUrl(this.#options.apiUrl, await this.#admit(request));
    const { method = 'GET' } = request;
    const isRead = method === 'GET' || method === 'HEAD';
    const body = isRead ? null : await redactedBody(request, this.#options.redact);
    const headers = {
      ...pick(REQUEST_HEADERS, (name) => request.headers[name]),
      ...(body !== null && { 'content-type': 'application/json' }),
    };

    const { answer, token } = await this.#token.send((bearer) =>
      fetch(url, {
        ...{ method, body, redirect: 'manual', signal: gone.signal },
        headers: { ...headers, authorization: `Bearer ${bearer}` },
      }),
    );
    const mask = new KeyMask(token);
    const answered = pick(RESPONSE_HEADERS, (name) => answer.headers.get(name));
    const safe = Object.entries(answered).filter(([, value]) => !mask.isIn(value));
    response.writeHead(answer.status, Object.fromEntries(safe)).flushHeaders();
    await pipeline(mask.hideInStream(chunksOf(answer)), response);
  }

  /** Gives what follows the secret: the path and the query that are asked for. */
  async #admit({ url = '', socket }: IncomingMessage): Promise<string> {
    const [, secret = '', target = ''] = /^\/([^/?]*)(.*)$/.exec(url) ?? [];
    if (this.#secret.matches(Buffer.from(secret)) && !(await this.#isStranger(socket))) {
      return target;
    }
    const message = "This address is one job's own. In a job, start each URL with $EVE_API_URL.";
    throw new Unauthenticated(message);
  }

  /** The secret is not enough: any user can read it off the command line of a running `curl`. */
  #isStranger(socket: Socket): Promise<boolean> {
    const verdict =
      this.#strangers.get(socket) ?? comesFrom(socket, this.#options.userId).then((does) => !does);
    this.#strangers.set(socket, verdict);
    return verdict;
  }
}

function pick(names: string[], read: (name: string) => unknown): Record<string, string> {
  const present = names.filter((name) => typeof read(name) === 'string');
  return Object.fromEntries(present.map((name) => [name, String(read(name))]));
}

async function* chunksOf({ body }: Response): AsyncGenerator<Buffer> {
  for await (const chunk of body ?? []) yield Buffer.from(chunk);
}
