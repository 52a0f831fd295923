import { z } from 'zod';
import { reasonOf } from './api.ts';
import { GitHubRefused, type RepositoryApi } from './repository-api.ts';

const PullRequest = z.object({
  number: z.int(),
  html_url: z.url({ protocol: /^https?$/ }),
  body: z.string().nullable(),
});
export type PullRequest = z.infer<typeof PullRequest>;

interface Branches {
  branch: string;
  into: string;
}

/** The pull requests from one branch of a repository into another. At most one can be open. */
export class PullRequests {
  readonly #api: RepositoryApi;
  readonly #branches: Branches;

  constructor(api: RepositoryApi, branches: Branches) {
    this.#api = api;
    this.#branches = branches;
  }

  async find(): Promise<PullRequest | null> {
    const { branch, into } = this.#branches;
    // Without the owner, GitHub ignores the filter.
    const filter = { state: 'open', head: `${this.#api.address.owner}:${branch}`, base: into };
    return (await this.#api.read('GET /pulls', filter, z.array(PullRequest)))[0] ?? null;
  }

  /** Gives another caller's if that came first, and null if the branch has nothing to merge. */
  async open(fields: {
    title: string;
    body: string;
    draft?: boolean;
  }): Promise<PullRequest | null> {
    const { branch, into } = this.#branches;
    const answer = await this.#api.ask('POST /pulls', { ...fields, head: branch, base: into });
    if (answer.status !== 422) return this.#api.contentOf(answer, PullRequest);
    if (/no commits between/i.test(reasonOf(answer))) return null;
    const theirs = await this.find();
    if (theirs) return theirs;
    throw new GitHubRefused(answer, 'check that both branches are on GitHub and share a history');
  }

  setBody({ number }: PullRequest, body: string): Promise<void> {
    return this.#api.send('PATCH /pulls/{pull_number}', { pull_number: number, body });
  }
}
