import { JOB_TRAILER } from '../../../lib/domain/github/marks.ts';
import type { PullRequest } from '../../../lib/domain/repositories/schema.ts';
import type { Source } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';
import { keepPullRequest } from '../git/pull-request.ts';
import type { BranchHead } from '../work/project-head.ts';

const FORMAT = `%H %(trailers:key=${JOB_TRAILER},valueonly,separator=%x2C) %s`;

/** Has the pull request list what the landing branch holds and the project's does not. */
export async function updatePullRequest(
  mirror: Mirror,
  source: Source,
  { project, branch, signal }: { project: BranchHead; branch: string; signal: AbortSignal },
): Promise<PullRequest | null> {
  const credential = await mirror.remote.credential();
  const head = credential && (await mirror.headOf(branch));
  if (!head) return null;
  const commits = (await mirror.log(project.commit, head, FORMAT, '--no-merges')).map((line) => {
    const [id = '', jobId, ...words] = line.split(' ');
    return { id, jobId: jobId || null, subject: words.join(' ') };
  });
  const landing = { branch, into: project.branch, commits, signal };
  return await keepPullRequest({ ...source, credential }, landing);
}
