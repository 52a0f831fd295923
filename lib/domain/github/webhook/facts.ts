/** What a delivery says of a commit, of a branch, and of whose doing it is. */
import type { Event } from '../../events/schema.ts';
import { isLocalRepository } from '../../repositories/names.ts';
import { hasMark, OWN_EMAIL, OWN_PREFIX } from '../marks.ts';
import type { Happening, PayloadOf } from './payloads.ts';

export type Facts = Partial<Pick<Event, 'ref_sha' | 'ref_branch' | 'is_own' | 'is_foreign'>>;

export interface Branches {
  project: string | null;
  landing: string;
}

type Pull = PayloadOf<'pull_request'>['pull_request'];

export function factsOf({ name, payload }: Happening, branches: Branches): Facts {
  switch (name) {
    case 'push':
      return ofPush(payload, branches);
    case 'pull_request': {
      const facts = ofPull(payload.pull_request);
      return { ...facts, is_own: !facts.is_foreign && isOwnChange(payload) };
    }
    case 'pull_request_review':
      return ofPull(payload.pull_request);
    case 'issue_comment':
      return { is_own: payload.action === 'created' && hasMark(payload.comment.body) };
    case 'check_run': {
      const { head_sha, check_suite } = payload.check_run;
      return { ref_sha: head_sha, ref_branch: check_suite?.head_branch ?? null };
    }
    case 'check_suite': {
      const { head_sha, head_branch = null } = payload.check_suite;
      return { ref_sha: head_sha, ref_branch: head_branch };
    }
    case 'status':
      return { ref_sha: payload.sha, is_own: payload.context.startsWith(OWN_PREFIX) };
    case 'issues':
    case 'ping':
      return {};
  }
}

export function isDeletion({ deleted, after }: PayloadOf<'push'>): boolean {
  return deleted === true || /^0+$/.test(after);
}

function ofPush(push: PayloadOf<'push'>, branches: Branches): Facts {
  const ref_branch = /^refs\/heads\/(.+)$/s.exec(push.ref)?.[1] ?? null;
  if (isDeletion(push)) return { ref_branch };
  // For an annotated tag, `after` is the tag's own object.
  if (ref_branch === null) return { ref_sha: push.head_commit?.id ?? push.after };
  return { ref_branch, ref_sha: push.after, is_own: isOwnPush(push, ref_branch, branches) };
}

/** A new commit was pushed by its committer. One that was there before may be anyone's to push. */
function isOwnPush(
  { head_commit }: PayloadOf<'push'>,
  branch: string,
  branches: Branches,
): boolean {
  const isOwnCommit = head_commit?.committer?.email === OWN_EMAIL;
  if (head_commit?.distinct !== false) return isOwnCommit;
  // A person has merged by fast-forward.
  if (branch === branches.project) return false;
  return isOwnCommit || branch === branches.landing || branch.startsWith(OWN_PREFIX);
}

/** A fork that has been deleted has no repository. */
export function isFromFork({ head, base }: Pick<Pull, 'head' | 'base'>): boolean {
  return !head.repo?.full_name || head.repo.full_name !== base.repo?.full_name;
}

function ofPull(pull: Pull): Facts {
  return { ref_sha: pull.head.sha, ref_branch: pull.head.ref, is_foreign: isFromFork(pull) };
}

/** Cirrata opens, pushes to and rewords its pull requests. All else is a person's doing. */
function isOwnChange({ action, changes, pull_request }: PayloadOf<'pull_request'>): boolean {
  const isRewording = action === 'edited' && Boolean(changes?.body);
  return (isRewording || ['opened', 'synchronize'].includes(action)) && hasMark(pull_request.body);
}

/** Null where it can't be told: a path on this machine may be a clone of anything. */
export function repositoryNameIn(repoUrl: string): string | null {
  if (isLocalRepository(repoUrl)) return null;
  return /[/:]([\w.-]+\/[\w.-]+?)(?:\.git)?\/*$/.exec(repoUrl)?.[1] ?? null;
}
