import { z } from 'zod';
import type { GitHubAddress } from './address.ts';
import {
  type Answer,
  ask,
  type Caller,
  contentOf,
  isRedirect,
  isSuccess,
  reasonOf,
} from './api.ts';
import { PURPOSES, type Purpose } from './purposes.ts';

/** GitHub's largest. */
const PAGE_SIZE = 100;
/** A list that went on and on would use up the time of the request or the errand. */
const MOST_PAGES = 10;

type Parameters = Record<string, unknown>;
/** What follows `/repos/{owner}/{repo}`, after its method. */
type Route = `${'GET' | 'POST' | 'PATCH'} /${string}`;

/** Its message is a clause with GitHub's reason and the remedy. */
export class GitHubRefused extends Error {
  readonly answer: Answer;

  constructor(answer: Answer, remedy: string) {
    super(`GitHub said ${reasonOf(answer)}; ${remedy}`);
    this.answer = answer;
  }
}

/** One repository's part of GitHub's API. */
export class RepositoryApi {
  readonly address: GitHubAddress;
  readonly #caller: Caller;
  readonly #purpose: Purpose;

  constructor(caller: Caller, address: GitHubAddress, purpose: Purpose) {
    this.#caller = caller;
    this.address = address;
    this.#purpose = purpose;
  }

  /** Gives a refusal too. */
  ask(route: Route, parameters: Parameters = {}): Promise<Answer> {
    const { owner, repo } = this.address;
    const whole = route.replace(' ', ' /repos/{owner}/{repo}');
    return ask(this.#caller, whole, { owner, repo, ...parameters });
  }

  /** Throws `GitHubRefused`, as the methods below do. */
  contentOf<Content>(answer: Answer, schema: z.ZodType<Content>): Content {
    if (!isSuccess(answer)) throw new GitHubRefused(answer, this.#remedyFor(answer));
    return contentOf(this.#caller, answer, schema);
  }

  async read<Content>(
    route: Route,
    parameters: Parameters,
    schema: z.ZodType<Content>,
  ): Promise<Content> {
    return this.contentOf(await this.ask(route, parameters), schema);
  }

  async send(route: Route, parameters: Parameters): Promise<void> {
    await this.read(route, parameters, z.unknown());
  }

  /** It counts the pages itself: the token is sent to no address that an answer names. */
  async *list<Item>(
    route: Route,
    parameters: Parameters,
    item: z.ZodType<Item>,
  ): AsyncGenerator<Item> {
    for (let page = 1; page <= MOST_PAGES; page++) {
      const answer = await this.ask(route, { ...parameters, per_page: PAGE_SIZE, page });
      yield* this.contentOf(answer, z.array(item));
      if (!String(answer.headers.link).includes('rel="next"')) return;
    }
  }

  #remedyFor(answer: Answer): string {
    if (isRedirect(answer)) return 'give the new address with `cirrata project update --repo`';
    if (answer.status === 401) return "set a valid GITHUB_TOKEN, or check the App's installation";
    if (answer.status === 422) return 'mend what it names';
    return `give the token or the App ${PURPOSES[this.#purpose].wording} on this repository`;
  }
}
