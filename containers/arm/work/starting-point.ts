import { z } from 'zod';
import { CannotRun } from '../../../lib/domain/errors.ts';
import { ownBranch, type ResolvedGit, withJobId } from '../../../lib/domain/jobs/git-policy.ts';
import type { JobBrief } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';
import { type BranchHead, currentSettings } from './project-head.ts';

export interface StartingPoint extends BranchHead {
  ref: string;
  source: ResolvedGit['ref_source'];
  /** Where the job's branch is on the remote. Null if it is not there. */
  remoteHead: string | null;
}

const PullRequestEvent = z.object({
  pull_request: z.object({ number: z.int().positive(), head: z.object({ sha: z.string() }) }),
});

/** Which commit a job starts from, and on which branch, by its git policy. */
export async function startingPoint(
  mirror: Mirror,
  project: BranchHead,
  { job, source, earlier, environment }: JobBrief,
): Promise<StartingPoint> {
  const { git } = job;
  // A push never reaches the project's branch unless the job names it.
  const unnamed = git.push === 'never' && !git.land ? project.branch : ownBranch(job.id);
  const branch = git.branch ? withJobId(git.branch, job.id) : unnamed;
  const remoteHead = await mirror.headOf(branch);
  const from = (ref: string, commit: string, origin: StartingPoint['source']): StartingPoint => ({
    ref,
    commit,
    source: origin,
    branch,
    remoteHead,
  });

  if (git.land) {
    const { land_branch } = await currentSettings(mirror, project, source);
    const landing = await mirror.headOf(land_branch);
    if (landing) return from(land_branch, landing, 'manifest');
  }
  // An earlier attempt may have pushed to it.
  const isOwn = git.push !== 'never' && (!git.branch || earlier?.is_own === true);
  if (remoteHead && (isOwn || (git.branch && git.create_branch !== 'always'))) {
    return from(branch, remoteHead, 'explicit');
  }
  if (git.create_branch === 'never') {
    throw new CannotRun(
      `git.branch: the repository has no branch "${branch}". ` +
        'Push it first, or set git.create_branch to if_missing.',
    );
  }
  if (!git.ref) return from(project.branch, project.commit, 'project_default');

  const commit = await mirror.resolvePushed(git.ref);
  if (commit) return from(git.ref, commit, 'explicit');
  const number = pullRequestAt(git.ref, environment.CIRRATA_EVENT_PAYLOAD);
  if (number !== null) {
    if (await mirror.fetchFromPullRequest(number, git.ref))
      return from(git.ref, git.ref, 'explicit');
    throw new CannotRun(
      `The pull request #${number} no longer has the commit ${git.ref}. ` +
        'The push that replaced it has a run of its own.',
    );
  }
  throw new CannotRun(
    `git.ref: the repository has no branch, tag or commit "${git.ref}". ` +
      'Push it first, or name another.',
  );
}

/** A fork's commit is on no branch. Only a step of the run that it has started may go and get it. */
function pullRequestAt(commit: string, eventPayload = '{}'): number | null {
  const pull = PullRequestEvent.safeParse(JSON.parse(eventPayload)).data?.pull_request;
  return pull?.head.sha === commit ? pull.number : null;
}
