/** Whose doing a delivery is, as far as that takes a look at the table or at GitHub. */
import { z } from 'zod';
import { readConfig } from '../../config/store.ts';
import type { Context } from '../../context.ts';
import type { Event } from '../../events/schema.ts';
import { jobs } from '../../jobs/store.ts';
import type { ProjectRow } from '../../projects/schema.ts';
import { settingsOf } from '../../repositories/store.ts';
import { SECOND } from '../../time.ts';
import { ownPushes } from '../../work/pushes.ts';
import { hasWriteAccess } from '../collaborators.ts';
import { callGitHub } from '../connect.ts';
import { JOB_TRAILER, OWN_EMAIL } from '../marks.ts';
import type { RepositoryApi } from '../repository-api.ts';
import { ownPulls } from '../store.ts';
import { type Facts, factsOf } from './facts.ts';
import type { Happening, PayloadOf } from './payloads.ts';

/** GitHub gives up on a delivery after 10 s, and it may be asked twice. */
const ASK_WITHIN_MS = 4 * SECOND;
const TRAILER = new RegExp(`^${JOB_TRAILER}: ([\\w.-]{1,128})$`, 'gm');
const OF_THE_TEAM = ['OWNER', 'MEMBER', 'COLLABORATOR'];
const CHECKS: Happening['name'][] = ['check_run', 'check_suite', 'status'];

const Commit = z.object({ committer: z.object({ email: z.string() }) });

interface Look {
  context: Context;
  project: ProjectRow;
  landing: string;
  /** An arm has pushed this commit to this branch. */
  isRecorded: boolean;
}

export async function findFacts(
  context: Context,
  project: ProjectRow,
  happening: Happening,
): Promise<Facts & Pick<Event, 'depth'>> {
  const { name, payload } = happening;
  const landing = (await settingsOf(context, project.id)).land_branch;
  const said = factsOf(happening, {
    project: project.branch ?? payload.repository?.default_branch ?? null,
    landing,
  });
  const pushes = said.ref_sha
    ? await context.table.list(ownPushes, { project_id: project.id, commit: said.ref_sha })
    : [];
  const look = {
    context,
    project,
    landing,
    isRecorded: pushes.some(({ branch }) => branch === said.ref_branch),
  };

  let facts = name === 'push' && look.isRecorded ? { ...said, is_own: true } : said;
  if (name === 'pull_request' && !said.is_foreign)
    facts = { ...said, ...(await ofPull(look, payload)) };
  const followsUs = facts.is_own || (CHECKS.includes(name) && pushes.length > 0);
  const message = name === 'push' ? (payload.head_commit?.message ?? '') : '';
  const jobId = pushes[0]?.job_id ?? [...message.matchAll(TRAILER)].at(-1)?.[1];
  return { ...facts, depth: followsUs ? await depthAfter(look, jobId) : 0 };
}

async function ofPull(
  look: Look,
  { action, pull_request }: PayloadOf<'pull_request'>,
): Promise<Facts> {
  if (await isByStranger(look, pull_request)) return { is_foreign: true, is_own: false };
  if (action !== 'synchronize') return {};
  if (look.isRecorded) return { is_own: true };
  // This event does not say who committed, and a job may push to a person's pull request.
  const commit_sha = pull_request.head.sha;
  const commit = await ask(look, (api) =>
    api.read('GET /git/commits/{commit_sha}', { commit_sha }, Commit),
  );
  return commit ? { is_own: commit.committer.email === OWN_EMAIL } : {};
}

/** Whoever can read a repository can open one between its own branches, as a bot for dependencies does. */
async function isByStranger(
  look: Look,
  { number, user, author_association, head }: PayloadOf<'pull_request'>['pull_request'],
): Promise<boolean> {
  if (!user || OF_THE_TEAM.includes(author_association ?? '')) return false;
  if (user.type !== 'Bot')
    return (await ask(look, (api) => hasWriteAccess(api, user.login))) !== true;
  const { context, project, landing, isRecorded } = look;
  if (isRecorded || head.ref === landing) return false;
  return (await context.table.get(ownPulls, { project_id: project.id, number }))?.head !== head.ref;
}

/** Null if GitHub can't be asked. */
async function ask<Value>(
  { context, project }: Look,
  calls: (api: RepositoryApi) => Promise<Value>,
): Promise<Value | null> {
  const asking = { purpose: 'pull requests', signal: AbortSignal.timeout(ASK_WITHIN_MS) } as const;
  const called = await callGitHub(context, project, asking, calls);
  return called.is === 'answered' ? called.value : null;
}

/**
 * A chain of triggers may lead through GitHub: a remedy pushes, its checks fail, and that starts the
 * remedy. So the event goes on from the depth of the job. With none, it is taken for the last link.
 */
async function depthAfter({ context, project }: Look, id: string | undefined): Promise<number> {
  const job = id ? await context.table.get(jobs, { id }) : null;
  if (job?.project_id === project.id) return job.chain?.depth ?? 0;
  return Math.max(0, (await readConfig(context)).triggers.max_depth - 1);
}
