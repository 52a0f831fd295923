/** Asks GitHub whether a summons is to be followed, and where the work then goes. */
import { z } from 'zod';
import type { Context } from '../../context.ts';
import type { Values } from '../../flows/schema.ts';
import type { ProjectRow } from '../../projects/schema.ts';
import { CommitId, isBranchName } from '../../repositories/names.ts';
import { settingsOf } from '../../repositories/store.ts';
import { hasWriteAccess } from '../collaborators.ts';
import { inert } from '../inert-text.ts';
import type { RepositoryApi } from '../repository-api.ts';
import { ownPulls } from '../store.ts';
import { clipped, jsonBytes } from '../webhook/clipped.ts';
import { isFromFork } from '../webhook/facts.ts';
import { Declined } from './declined.ts';
import type { Destination, Task } from './flows.ts';
import type { Summons } from './summons.ts';

/** They go into the run's inputs, which hold 32 KB. */
const LARGEST_COMMENTS_BYTES = 30 * 1024;
const LARGEST_COMMENT_BYTES = 4 * 1024;

const Side = z.object({
  ref: z.string(),
  sha: CommitId,
  repo: z.object({ full_name: z.string() }).nullable(),
});
const Pull = z.object({ number: z.int(), state: z.string(), head: Side, base: Side });
type Pull = z.infer<typeof Pull>;

const Words = z.string().transform((text) => clipped(text, LARGEST_COMMENT_BYTES));
const ReviewComment = z.object({
  path: Words,
  line: z.int().nullish(),
  body: Words,
  diff_hunk: Words.optional(),
});

export interface Finding extends Task {
  isPull: boolean;
  /** Set if it is work on one of Cirrata's own pull requests. */
  own: { head: string; sha: string } | null;
  inputs: Values;
}

interface Examination {
  context: Context;
  project: ProjectRow;
  api: RepositoryApi;
  /** It was not stale when it came, and the round that it has waited for may have pushed since. */
  hasWaited: boolean;
}

/** Throws `Declined` if there is nothing to do. */
export async function examine(examination: Examination, summons: Summons): Promise<Finding> {
  if (summons.is === 'check') return await ofCheck(examination, summons.sha);
  const { api, hasWaited } = examination;
  const { number, login } = summons;
  await requireWriteAccess(api, login);
  const proposing = (title: string, pull: Pull | null): Finding => ({
    ...{ kind: 'request', number, isPull: pull !== null, own: null, inputs: {} },
    destination: {
      is: 'new pull request',
      title,
      start: pull?.head.sha,
      base: pull?.head.ref ?? null,
    },
  });
  if (summons.is === 'request' && !summons.isPull)
    return proposing(inert(summons.title) || `Work for #${number}`, null);

  const pull = await api.read('GET /pulls/{pull_number}', { pull_number: number }, Pull);
  if (pull.state !== 'open') throw new Declined(`The pull request #${number} is closed.`);
  const destination = await ownDestination(examination, pull);
  if (summons.is === 'request') {
    if (destination) return onOwn('request', pull, destination);
    if (!isFromFork(pull)) return proposing(`Changes for #${number}`, pull);
    throw new Declined("Cirrata does not work on a fork's code.", { number, topic: 'fork' });
  }
  if (!destination) throw new Declined(`The pull request #${number} is not one of Cirrata's.`);
  if (!hasWaited) requireHead(pull, summons.sha);
  const comments = await commentsOf(api, number, summons.id);
  if (!summons.hasWords && comments.listed.length === 0)
    throw new Declined('The review says nothing.');
  const inputs = { review_comments: comments.listed, review_comments_left_out: comments.leftOut };
  return { ...onOwn('review', pull, destination), inputs };
}

async function ofCheck(examination: Examination, commit_sha: string): Promise<Finding> {
  for await (const pull of examination.api.list(
    'GET /commits/{commit_sha}/pulls',
    { commit_sha },
    Pull,
  )) {
    const destination =
      pull.state === 'open' &&
      pull.head.sha === commit_sha &&
      (await ownDestination(examination, pull));
    if (destination) return onOwn('check', pull, destination);
  }
  throw new Declined("The commit is not the head of an open pull request of Cirrata's.");
}

function onOwn(kind: Task['kind'], { number, head }: Pull, destination: Destination): Finding {
  return {
    kind,
    number,
    destination,
    isPull: true,
    own: { head: head.ref, sha: head.sha },
    inputs: {},
  };
}

async function requireWriteAccess(api: RepositoryApi, username: string): Promise<void> {
  if (username === '') throw new Declined('The event names no sender.');
  if (await hasWriteAccess(api, username)) return;
  throw new Declined(`${username} has no write access to the repository.`);
}

function requireHead({ number, head }: Pull, sha: string): void {
  if (head.sha !== sha)
    throw new Declined(`It is about a commit that is no longer the head of #${number}.`);
}

/** Null unless the pull request is Cirrata's, from a branch that it may push to unasked. */
async function ownDestination(
  { context, project }: Examination,
  pull: Pull,
): Promise<Destination | null> {
  const { number, head, base } = pull;
  if (isFromFork(pull) || head.ref === project.branch || !isBranchName(head.ref)) return null;
  const { land_branch } = await settingsOf(context, project.id);
  if (head.ref === land_branch) return base.ref === project.branch ? { is: 'landing' } : null;
  const own = await context.table.get(ownPulls, { project_id: project.id, number });
  return own?.head === head.ref ? { is: 'branch', branch: head.ref } : null;
}

async function commentsOf(
  api: RepositoryApi,
  pull_number: number,
  review_id: number,
): Promise<{ listed: z.infer<typeof ReviewComment>[]; leftOut: number }> {
  const route = 'GET /pulls/{pull_number}/reviews/{review_id}/comments';
  const all = await Array.fromAsync(api.list(route, { pull_number, review_id }, ReviewComment));
  let spare = LARGEST_COMMENTS_BYTES;
  const listed = all.filter((comment) => {
    spare -= jsonBytes(comment) + ','.length;
    return spare >= 0;
  });
  return { listed, leftOut: all.length - listed.length };
}
