/**
 * What is kept of each delivery, under GitHub's own names. Every text and list has a limit, so that
 * the whole fits an event however large the delivery is.
 */
import { z } from 'zod';
import { CommitId } from '../../repositories/names.ts';
import { clipped } from './clipped.ts';

const MOST_LISTED = 20;

const textUpTo = (bytes: number) => z.string().transform((text) => clipped(text, bytes));
const firstOf = <Item extends z.ZodType>(item: Item) =>
  z
    .preprocess((list) => (Array.isArray(list) ? list.slice(0, MOST_LISTED) : list), z.array(item))
    .nullish();

const Word = textUpTo(128);
/** Longer than any ref or title that GitHub allows. */
const Line = textUpTo(1024);
const Prose = textUpTo(16 * 1024).nullish();
const Link = textUpTo(512).nullish();
const Ordinal = z.int().positive();

const User = z.object({ login: Word, type: Word.nullish() }).nullish();
const Label = z.object({ name: Word });
const Person = z.object({ name: Word.nullish(), email: Word.nullish() }).nullish();
const Repository = z.object({
  full_name: Line.nullish(),
  html_url: Link,
  default_branch: Line.nullish(),
});
const Side = z.object({
  ref: Line,
  sha: CommitId.nullish(),
  repo: Repository.pick({ full_name: true }).nullish(),
});

const Commit = z.object({
  id: CommitId.nullish(),
  message: textUpTo(8 * 1024).nullish(),
  distinct: z.boolean().nullish(),
  author: Person,
  committer: Person,
});

const Issue = z.object({
  number: Ordinal,
  title: Line.nullish(),
  body: Prose,
  state: Word.nullish(),
  html_url: Link,
  user: User,
  labels: firstOf(Label),
});

const PullRequest = Issue.extend({
  author_association: Word.nullish(),
  draft: z.boolean().nullish(),
  merged: z.boolean().nullish(),
  merge_commit_sha: Word.nullish(),
  head: Side.extend({ sha: CommitId }),
  base: Side,
});

const Check = z.object({
  head_sha: CommitId,
  status: Word.nullish(),
  conclusion: Word.nullish(),
  app: z.object({ name: Line.nullish() }).nullish(),
});

const Delivery = z.object({ repository: Repository.nullish(), sender: User });
const Deed = Delivery.extend({ action: Word });

/** By the name in `X-GitHub-Event`. */
export const PAYLOADS = {
  ping: Delivery.extend({ zen: Line.nullish(), hook_id: z.int().nullish() }),
  push: Delivery.extend({
    ref: Line,
    before: Word.nullish(),
    after: CommitId,
    created: z.boolean().nullish(),
    deleted: z.boolean().nullish(),
    forced: z.boolean().nullish(),
    compare: Link,
    pusher: Person,
    head_commit: Commit.nullish(),
    commits: firstOf(Commit.pick({ id: true, author: true }).extend({ message: Line.nullish() })),
  }),
  pull_request: Deed.extend({
    number: Ordinal.nullish(),
    label: Label.nullish(),
    changes: z.object({ body: z.object({}).nullish() }).nullish(),
    pull_request: PullRequest,
  }),
  pull_request_review: Deed.extend({
    pull_request: PullRequest,
    review: z.object({
      id: Ordinal,
      state: Word,
      body: Prose,
      commit_id: CommitId.nullish(),
      html_url: Link,
      user: User,
    }),
  }),
  issues: Deed.extend({ label: Label.nullish(), issue: Issue }),
  issue_comment: Deed.extend({
    issue: Issue.extend({ pull_request: z.object({ html_url: Link }).nullish() }),
    comment: z.object({ id: Ordinal, body: Prose, html_url: Link, user: User }),
  }),
  check_run: Deed.extend({
    check_run: Check.extend({
      name: Line.nullish(),
      html_url: Link,
      details_url: Link,
      output: z.object({ title: Line.nullish(), summary: Prose, text: Prose }).nullish(),
      check_suite: z.object({ head_branch: Line.nullish() }).nullish(),
    }),
  }),
  check_suite: Deed.extend({ check_suite: Check.extend({ head_branch: Line.nullish() }) }),
  status: Delivery.extend({
    sha: CommitId,
    state: Word,
    context: Line,
    description: Line.nullish(),
    target_url: Link,
  }),
};

export type EventName = keyof typeof PAYLOADS;
export type PayloadOf<Name extends EventName> = z.infer<(typeof PAYLOADS)[Name]>;

const named = <Name extends EventName>(name: Name) =>
  z.object({ name: z.literal(name), payload: PAYLOADS[name] });

export const Happening = z.discriminatedUnion('name', [
  named('ping'),
  named('push'),
  named('pull_request'),
  named('pull_request_review'),
  named('issues'),
  named('issue_comment'),
  named('check_run'),
  named('check_suite'),
  named('status'),
]);
export type Happening = z.infer<typeof Happening>;

export const EVENT_TYPE_PREFIX = 'github.';

/** What a webhook has to be subscribed to. Each gets a ping. */
export const TAKEN_EVENTS = Object.keys(PAYLOADS).filter((name) => name !== 'ping');
