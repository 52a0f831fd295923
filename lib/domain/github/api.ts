import { request } from '@octokit/request';
import { z } from 'zod';
import { messageOf } from '../errors.ts';
import { type GuardedRequest, guardedFetch } from '../network/guarded-fetch.ts';
import { AddressRefused } from '../network/resolve-host.ts';
import { later, SECOND } from '../time.ts';

const API_VERSION = '2022-11-28';
/** GitHub's reasons are a line long. Whatever else answers in its place may send pages. */
const LONGEST_REASON = 200;
/** Far more than the longest that we ask for: a pull request with a full description. */
const LARGEST_ANSWER_BYTES = 8 * 1024 * 1024;

/** Ten digits hold any time in seconds since 1970. */
const Seconds = z
  .string()
  .regex(/^\d{1,10}$/)
  .transform(Number);

/** GitHub is down, out of reach or limiting requests, or something else answers. It may pass. */
export class GitHubUnavailable extends Error {
  readonly #headers: Answer['headers'];

  constructor(apiUrl: string, detail: string, headers: Answer['headers'] = {}) {
    super(`GitHub's API at ${apiUrl} is not available (${detail})`);
    this.#headers = headers;
  }

  /** When GitHub wants to be asked again, if it has said so. */
  notBefore(now: string): string | undefined {
    const wait = Seconds.safeParse(this.#headers['retry-after']).data;
    if (wait !== undefined) return later(now, wait * SECOND);
    const reset = Seconds.safeParse(this.#headers['x-ratelimit-reset']).data;
    if (reset === undefined || !isUsedUp(this.#headers)) return undefined;
    return new Date(reset * SECOND).toISOString();
  }
}

/** Who asks, where, and for how long. */
export interface Caller {
  apiUrl: string;
  /** A token, or an App's JWT. */
  bearer: string;
  privateRanges: string[];
  signal: AbortSignal;
}

/** What Octokit gives its `fetch`. */
type Sent = Pick<GuardedRequest, 'method' | 'headers' | 'body'>;

const Answer = z.object({
  status: z.int(),
  headers: z.record(z.string(), z.unknown()),
  /** Parsed if it was sent as JSON. */
  data: z.unknown(),
});
export type Answer = z.infer<typeof Answer>;

/** Octokit throws for a status of 400 or more, with the answer attached. */
const Rejection = z.object({ response: Answer });

const Explanation = z.object({
  message: z.string(),
  errors: z
    .array(z.object({ message: z.string().optional(), field: z.string().optional() }))
    .catch([]),
});

/** Gives GitHub's answer, a refusal included, or throws `GitHubUnavailable` or `AddressRefused`. */
export async function ask(
  caller: Caller,
  route: string,
  parameters: Record<string, unknown> = {},
): Promise<Answer> {
  const { privateRanges, signal } = caller;
  const limits = { privateRanges, signal, largestAnswerBytes: LARGEST_ANSWER_BYTES };
  const fetch = (url: string, sent: Sent): Promise<Response> =>
    guardedFetch(url, { ...sent, ...limits });
  const answer = await request(route, {
    ...parameters,
    baseUrl: caller.apiUrl,
    headers: {
      accept: 'application/vnd.github+json',
      authorization: `Bearer ${caller.bearer}`,
      'user-agent': 'cirrata',
      'x-github-api-version': API_VERSION,
    },
    request: { fetch },
  }).catch((error: unknown): Answer => {
    if (error instanceof Error && error.cause instanceof AddressRefused) throw error.cause;
    const rejection = Rejection.safeParse(error);
    if (rejection.success) return rejection.data.response;
    throw new GitHubUnavailable(caller.apiUrl, messageOf(error));
  });
  if (answer.status < 500 && !isRateLimit(answer)) return answer;
  throw new GitHubUnavailable(caller.apiUrl, reasonOf(answer), answer.headers);
}

/** A limit may come as 403, which otherwise means a missing permission. */
function isRateLimit(answer: Answer): boolean {
  if (answer.status !== 403) return answer.status === 429;
  const { headers } = answer;
  return 'retry-after' in headers || isUsedUp(headers) || /rate limit/i.test(reasonOf(answer));
}

/** Every answer says when the hour's allowance is renewed, also while some of it is left. */
function isUsedUp(headers: Answer['headers']): boolean {
  return headers['x-ratelimit-remaining'] === '0';
}

export function isSuccess({ status }: Answer): boolean {
  return status >= 200 && status < 300;
}

export function isRedirect({ status }: Answer): boolean {
  return status >= 300 && status < 400;
}

/** The content of a successful answer. */
export function contentOf<Content>(
  caller: Caller,
  answer: Answer,
  schema: z.ZodType<Content>,
): Content {
  const content = schema.safeParse(answer.data);
  if (content.success) return content.data;
  throw new GitHubUnavailable(caller.apiUrl, 'its answer cannot be read');
}

/** The status and GitHub's own words, on one line. */
export function reasonOf({ status, data }: Answer): string {
  const explanation = Explanation.safeParse(data).data;
  if (!explanation) return String(status);
  const details = explanation.errors.map(({ message, field }) => message ?? field ?? '');
  const words = [explanation.message, ...details].filter(Boolean).join(': ');
  const line = words.replace(/[\s\p{Cc}]+/gu, ' ').replace(/\.$/, '');
  return `${status} ${line.slice(0, LONGEST_REASON)}`;
}
