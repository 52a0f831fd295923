import type { ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import { rawHead } from './headers.ts';

/** Time for a client to read the answer. Closing on its unread bytes would reset the connection. */
const LINGER_MS = 2_000;

/** An answer of the proxy's own. Of a failed CONNECT, most tools show only the status text. */
export class Declined extends Error {
  readonly status: 400 | 403 | 407 | 502 | 503;

  constructor(status: Declined['status'], message: string) {
    super(message.replace(/[^ -~]/g, '?'));
    this.status = status;
  }

  static from(error: unknown): Declined {
    if (error instanceof Declined) return error;
    const cause = error instanceof Error ? error.message : String(error);
    return new Declined(502, `Cirrata's proxy could not reach the host: ${cause}`);
  }

  /** An answer that has begun can only be broken off. */
  answer(response: ServerResponse): void {
    if (response.headersSent) response.destroy();
    else response.writeHead(this.status, this.message, this.#headers()).end(`${this.message}\n`);
  }

  answerRaw(client: Socket): void {
    if (client.destroyed) return;
    const head = rawHead(`HTTP/1.1 ${this.status} ${this.message}`, this.#headers());
    client.resume().end(`${head}${this.message}\n`);
    setTimeout(() => client.destroy(), LINGER_MS).unref();
  }

  #headers(): string[] {
    return [
      ...['Content-Type', 'text/plain'],
      ...['Content-Length', `${this.message.length + 1}`],
      ...['Connection', 'close'],
      ...(this.status === 407 ? ['Proxy-Authenticate', 'Basic realm="cirrata"'] : []),
    ];
  }
}
