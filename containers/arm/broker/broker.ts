import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { z } from 'zod';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import { inputOf } from '../../../lib/domain/spend/usage.ts';
import { RunToken } from '../desk/run-token.ts';
import { AdmittedCall } from './admitted-call.ts';
import { readUpTo } from './bodies.ts';
import { CallMeter } from './call-meter.ts';
import { type Caller, refuse } from './caller.ts';
import { type BrokerError, gateFailed } from './failures.ts';
import type { MeteredCall, ModelGate } from './gate.ts';
import { requestHeaders } from './headers.ts';
import { ModelEndpoint } from './model-endpoint.ts';
import type { Protocol } from './protocols.ts';
import type { Upstream } from './upstream.ts';

/** A request is kept, to be sent again after a rate limit. This is twice what Anthropic takes. */
export const LARGEST_REQUEST_BYTES = 64 * 1024 * 1024;

export const CLOSED_MESSAGE = 'Cirrata has parked this job, and will resume it later.';

/** A loopback server that takes one run's model calls, and sends on those that the gate admits. */
export class Broker {
  readonly #server = createServer((request, response) => {
    const serving = this.#serve(request, response)
      // An answer that breaks off must break off for the CLI too, which then tries again.
      .catch(() => void response.destroy())
      .finally(() => this.#inFlight.delete(serving));
    this.#inFlight.add(serving);
  });
  readonly #inFlight = new Set<Promise<void>>();
  readonly #standInKey = new RunToken();
  readonly #protocol: Protocol;
  readonly #endpoint: ModelEndpoint;
  readonly #gate: ModelGate;
  readonly #onFailure: (error: BrokerError) => void;
  #closing = new AbortController().signal;
  #onTurnedAway: (() => void) | null = null;
  #hasTurnedAway = false;
  /** The input of the last call that was told to have used the cache. The next repeats it. */
  #cachedTokens = 0;

  /** `onFailure` hears of what no retry will mend. Throws a BrokerError for a bad credential. */
  constructor(
    protocol: Protocol,
    upstream: Upstream,
    gate: ModelGate,
    onFailure: (error: BrokerError) => void,
  ) {
    this.#protocol = protocol;
    this.#endpoint = new ModelEndpoint(protocol, upstream, onFailure);
    this.#gate = gate;
    this.#onFailure = onFailure;
  }

  /** True as long as every call has been turned down by the provider as malformed. */
  get sentNothingValid(): boolean {
    return this.#endpoint.sentNothingValid && !this.#hasTurnedAway;
  }

  /** The pause asked for by a rate limit inside a stream, if the CLI has made no call since. */
  takePause(): number | null {
    return this.#endpoint.takePause();
  }

  /**
   * Once `signal` aborts, no new call goes upstream. Those in flight are still answered.
   * `onTurnedAway` hears of each call that is refused, for this reason or by the gate.
   */
  closeOn(signal: AbortSignal, onTurnedAway: () => void): void {
    this.#closing = signal;
    this.#onTurnedAway = onTurnedAway;
  }

  /** Gives the stand-in for the agent to use. Its URL has no /v1. */
  async start(): Promise<Credential> {
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    const { port } = z.object({ port: z.number() }).parse(this.#server.address());
    return { key: this.#standInKey.text, baseUrl: `http://127.0.0.1:${port}` };
  }

  /** Also ends and settles the calls in flight: nobody should pay for an answer that isn't read. */
  async stop(): Promise<void> {
    const closed = once(this.#server.close(), 'close');
    this.#server.closeAllConnections();
    await Promise.all([closed, ...this.#inFlight]);
  }

  async #serve(request: IncomingMessage, response: ServerResponse): Promise<void> {
    if (!this.#hasStandInKey(request)) return refuse(response, 401, "This is not this run's key.");
    const { endpoints, freeEndpoints } = this.#protocol;
    const endpoint = [...endpoints, ...freeEndpoints].find((allowed) => allowed === request.url);
    if (request.method !== 'POST' || !endpoint) {
      return refuse(response, 404, 'The broker passes on model calls only.');
    }
    const gone = new AbortController();
    response.once('close', () => gone.abort());

    const isTooLarge = Number(request.headers['content-length']) > LARGEST_REQUEST_BYTES;
    const body = isTooLarge ? null : await readUpTo(request, LARGEST_REQUEST_BYTES);
    if (!body || body.length > LARGEST_REQUEST_BYTES) {
      // The rest is read, or a CLI that is still sending would never see why.
      request.resume();
      const message = `A model call may have at most ${LARGEST_REQUEST_BYTES} bytes. Send less.`;
      return refuse(response, 413, message);
    }
    const headers = requestHeaders(request.headers);
    const caller = { endpoint, headers, body, response, gone: gone.signal };
    if (this.#closing.aborted) return this.#turnAway(caller);
    if (freeEndpoints.includes(endpoint)) await this.#endpoint.exchange(caller, null);
    else await this.#callModel(caller);
  }

  #hasStandInKey({ headers }: IncomingMessage): boolean {
    const { keyHeader, keyPrefix } = this.#protocol;
    const given = String(headers[keyHeader]);
    return (
      given.startsWith(keyPrefix) &&
      this.#standInKey.matches(Buffer.from(given.slice(keyPrefix.length)))
    );
  }

  /** The CLI sees no rate limit, as it would give up after a few. The gate ends the waiting. */
  async #callModel(caller: Caller): Promise<void> {
    for (;;) {
      const call = await this.#admit(caller);
      if (!call) return this.#turnAway(caller);
      try {
        if ((await this.#endpoint.exchange(caller, call)) === 'done') return;
      } finally {
        // A provider charges for a call that is cut off.
        call.settle();
      }
    }
  }

  async #admit({ body, gone }: Caller): Promise<AdmittedCall | null> {
    const unwanted = AbortSignal.any([gone, this.#closing]);
    try {
      const prices = await this.#gate.admit(this.#endpoint.takePause(), unwanted);
      if (!prices) return null;
      const meter = new CallMeter(body, this.#cachedTokens);
      const settle = (metered: MeteredCall | null): void => this.#settle(metered);
      const call = new AdmittedCall({ settle }, this.#protocol, prices, meter);
      if (!unwanted.aborted) return call;
      call.settleAsFree();
    } catch (error) {
      if (!unwanted.aborted) this.#onFailure(gateFailed(error));
    }
    return null;
  }

  #settle(call: MeteredCall | null): void {
    const usage = call?.usage;
    if (usage?.estimated_calls === 0 && usage.cache_read_tokens > 0) {
      this.#cachedTokens = inputOf(usage);
    }
    this.#gate.settle(call);
  }

  #turnAway({ response, gone }: Caller): void {
    if (gone.aborted) return;
    this.#hasTurnedAway = true;
    this.#onTurnedAway?.();
    refuse(response, this.#protocol.finalStatus, CLOSED_MESSAGE);
  }
}
