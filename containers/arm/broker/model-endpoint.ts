import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { AddressRefused } from '../../../lib/domain/network/resolve-host.ts';
import { parseJsonLine } from '../harnesses/json-line.ts';
import type { AdmittedCall } from './admitted-call.ts';
import { readUpTo } from './bodies.ts';
import { type Caller, refuse } from './caller.ts';
import {
  addressRefused,
  type BrokerError,
  noCredit,
  redirected,
  rejectedKey,
  unreachable,
  usableCredential,
} from './failures.ts';
import { responseHeaders } from './headers.ts';
import { KeyMask } from './key-mask.ts';
import { type Protocol, upstreamUrl } from './protocols.ts';
import { isRateLimit, retryAfterSeconds } from './rate-limits.ts';
import { readEvents, readWhole } from './read-along.ts';
import type { Refusal } from './reading.ts';
import { post, type Upstream } from './upstream.ts';

/** An endpoint that has never answered is most likely mistyped. */
const MAX_MISSES_AT_FIRST = 3;
/** Once it has, the work so far is worth the minute or so that a CLI takes for this many tries. */
const MAX_MISSES_LATER = 8;

/** A shorter key is a placeholder for a local model, such as "ollama", and may be a plain word. */
const MIN_KEY_MASKED_IN_REPLIES = 16;

/** How providers turn down a request for what it holds. */
const MALFORMED_STATUSES = [400, 413];

/** An error is read before it is passed on. The rest of a longer one is dropped. */
const LARGEST_ERROR_BYTES = 1024 * 1024;

const COMPRESSED = 'The model endpoint compressed its answer, though asked not to.';

/** The provider's side of the broker. It alone has the real key. */
export class ModelEndpoint {
  /** True until a call has been sent that the provider did not turn down as malformed. */
  sentNothingValid = true;
  readonly #protocol: Protocol;
  readonly #key: string;
  readonly #baseUrl: URL;
  readonly #privateRanges: string[];
  readonly #mask: KeyMask;
  readonly #onFailure: (error: BrokerError) => void;
  #missesLeft = MAX_MISSES_AT_FIRST;
  #hasKeyWorked = false;
  #pauseSeconds: number | null = null;

  constructor(protocol: Protocol, upstream: Upstream, onFailure: (error: BrokerError) => void) {
    const { key, baseUrl } = usableCredential(protocol.provider, upstream);
    this.#protocol = protocol;
    this.#key = key;
    this.#baseUrl = baseUrl;
    this.#privateRanges = upstream.privateRanges;
    this.#mask = new KeyMask(key);
    this.#onFailure = onFailure;
  }

  /** The pause asked for by a rate limit that the gate has not heard of yet. */
  takePause(): number | null {
    const seconds = this.#pauseSeconds;
    this.#pauseSeconds = null;
    return seconds;
  }

  /**
   * Sends a request, and answers the caller unless it has to be sent again after a rate limit.
   * `call` is null for a request that is free.
   */
  async exchange(caller: Caller, call: AdmittedCall | null): Promise<'done' | 'rate limit'> {
    const answer = await this.#send(caller, call);
    const status = answer?.statusCode ?? 0;
    if (!MALFORMED_STATUSES.includes(status)) this.sentNothingValid = false;
    if (!answer) return 'done';
    try {
      if (status >= 300) return await this.#handleError(answer, caller.response, call);
      await this.#relay(answer, caller.response, call);
      return 'done';
    } finally {
      // This keeps the connection of an answer that was read to its end.
      answer.destroy();
    }
  }

  /** Null if there is no answer, in which case the caller has been told or has gone. */
  async #send(caller: Caller, call: AdmittedCall | null): Promise<IncomingMessage | null> {
    const { provider, keyHeader, keyPrefix } = this.#protocol;
    const headers = {
      ...caller.headers,
      [keyHeader]: keyPrefix + this.#key,
      // A compressed answer could not be searched for the key.
      'accept-encoding': 'identity',
    };
    try {
      const url = upstreamUrl(this.#baseUrl, caller.endpoint);
      const options = { signal: caller.gone, privateRanges: this.#privateRanges };
      const answer = await post(url, headers, caller.body, options);
      this.#missesLeft = MAX_MISSES_LATER;
      return answer;
    } catch (error) {
      if (caller.gone.aborted) return null;
      call?.settleAsFree();
      const isRefused = error instanceof AddressRefused;
      const failure = isRefused
        ? addressRefused(provider, error)
        : unreachable(provider, this.#baseUrl, error);
      if (isRefused || --this.#missesLeft <= 0) this.#onFailure(failure);
      refuse(caller.response, 502, failure.message);
      return null;
    }
  }

  async #relay(
    answer: IncomingMessage,
    response: ServerResponse,
    call: AdmittedCall | null,
  ): Promise<void> {
    if (isCompressed(answer)) {
      call?.settle();
      return refuse(response, 502, COMPRESSED);
    }
    const reader = call?.reader((refusal) => {
      if (refusal === 'rate limit') this.#pauseSeconds ??= 0;
      else this.#onFailure(noCredit(this.#protocol.provider, this.#baseUrl));
    });
    if (call) this.#hasKeyWorked = true;
    const read = answer.headers['content-type']?.includes('json') ? readWhole : readEvents;
    const chunks = reader ? read(answer, reader) : answer;
    const isMasked = this.#key.length >= MIN_KEY_MASKED_IN_REPLIES;
    this.#writeHead(answer, response);
    await pipeline(isMasked ? this.#mask.hideInStream(chunks) : chunks, response);
  }

  async #handleError(
    answer: IncomingMessage,
    response: ServerResponse,
    call: AdmittedCall | null,
  ): Promise<'done' | 'rate limit'> {
    call?.settleAsFree();
    const status = answer.statusCode ?? 502;
    const body = await readUpTo(answer, LARGEST_ERROR_BYTES);
    const refusal = parseJsonLine(this.#protocol.answer, body.toString())?.refusal ?? null;
    const failure = this.#failureFor(status, refusal, call !== null);
    if (failure) {
      this.#onFailure(failure);
      refuse(response, status < 400 ? 502 : status, failure.message);
    } else if (call && isRateLimit(status, body.toString(), refusal)) {
      const seconds = retryAfterSeconds(answer.headers, Date.now());
      this.#pauseSeconds = Math.max(this.#pauseSeconds ?? 0, seconds);
      return 'rate limit';
    } else if (isCompressed(answer)) {
      refuse(response, 502, COMPRESSED);
    } else {
      this.#writeHead(answer, response);
      await pipeline(this.#mask.hideInStream([body]), response);
    }
    return 'done';
  }

  #failureFor(status: number, refusal: Refusal | null, isModelCall: boolean): BrokerError | null {
    const { provider } = this.#protocol;
    if (status < 400) return redirected(provider, this.#baseUrl, status);
    if (status === 402 || refusal === 'no credit') return noCredit(provider, this.#baseUrl);
    // Once the key has worked, a 403 is about one request, such as a subagent's for another model.
    const isForbidden = status === 403 && isModelCall && !this.#hasKeyWorked;
    return status === 401 || isForbidden ? rejectedKey(provider, this.#baseUrl, status) : null;
  }

  #writeHead(answer: IncomingMessage, response: ServerResponse): void {
    const headers = Object.entries(responseHeaders(answer.headers));
    const clean = headers.filter(([name, value]) => !this.#mask.isIn(`${name}: ${value}`));
    response.writeHead(answer.statusCode ?? 502, Object.fromEntries(clean)).flushHeaders();
  }
}

function isCompressed({ headers }: IncomingMessage): boolean {
  return (headers['content-encoding'] ?? 'identity') !== 'identity';
}
