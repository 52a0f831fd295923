/** The action `create-pr`. */
import type { Stored, Write } from '../../../aws/row-type.ts';
import { retryOnConflict } from '../../../aws/table.ts';
import { nudgeProject } from '../../brain/nudge.ts';
import type { Context } from '../../context.ts';
import type { Performer, Turn } from '../../errands/outcome.ts';
import { messageOf } from '../../errors.ts';
import { upstreamOf } from '../../flows/rules.ts';
import { isClosed } from '../../jobs/phases.ts';
import type { JobRow } from '../../jobs/schema.ts';
import { requireJob } from '../../jobs/store.ts';
import { requireProject } from '../../projects/store.ts';
import { finishWrites, type StepResult } from '../../runs/start-step.ts';
import { requireRun, withJobs } from '../../runs/store.ts';
import { callGitHub } from '../connect.ts';
import { type Proposal, proposalOf } from '../proposal.ts';
import { type PullRequest, PullRequests } from '../pull-requests.ts';
import type { RepositoryApi } from '../repository-api.ts';
import { newOwnPull, ownPulls } from '../store.ts';

const FROM_FORK = "A run of a fork's code may not open a pull request.";
const NO_BASE = "The project's branch is not known. Give the action a `base`.";

type Attempt = { result: StepResult; writes?: Write[] } | { notBefore: string | undefined };

export const openPullRequest: Performer = async (context, turn) => {
  const read = (): Promise<Stored<JobRow>> => requireJob(context, turn.facts.job_id ?? '');
  const job = await read();
  if (!isDue(job)) return { isDone: true };
  const attempt = await propose(context, job, turn).catch((error: unknown): Attempt => {
    // Nothing else would ever end the step.
    if (turn.isLast) return failing(messageOf(error));
    throw error;
  });
  if (!('result' in attempt)) return { isDone: false, ...attempt };

  await retryOnConflict(async () => {
    const current = await read();
    const ending = isDue(current) ? finishWrites(context, current, attempt.result) : [];
    await context.table.commit([...ending, ...(attempt.writes ?? [])]);
  });
  await nudgeProject(context, job.project_id);
  return { isDone: true };
};

/** One that was cancelled and then retried is held again, and gets an errand of its own. */
function isDue(job: JobRow): boolean {
  return !isClosed(job) && job.step?.is_held === false;
}

async function propose(context: Context, job: JobRow, { signal, isLast }: Turn): Promise<Attempt> {
  const run = await requireRun(context, job.step?.run_id ?? '');
  const step = run.steps.find(({ job_id }) => job_id === job.id);
  if (step?.action?.type !== 'create-pr') throw new Error(`${job.id} is no create-pr step.`);
  if (run.event?.is_foreign) return failing(FROM_FORK);
  const project = await requireProject(context, job.project_id);
  const base = step.action.base ?? project.branch;
  if (base === null) return failing(NO_BASE);
  const earlier = await withJobs(context, upstreamOf(run.steps, step));
  const proposal = proposalOf(run, step.action, earlier);
  const { head, title, mark } = proposal;
  const without = (summary: string): Attempt => ({
    result: { summary, outputs: { url: null, number: null, head, base } },
  });
  if (step.action.dry_run)
    return without(`Dry run: it would propose ${head} for ${base}, as "${title}".`);

  const called = await callGitHub(context, project, { purpose: 'pull requests', signal }, (api) =>
    findOrOpen(api, proposal, base),
  );
  if (called.is === 'unavailable' && !isLast) return { notBefore: called.notBefore };
  if (called.is !== 'answered') return failing(called.reason);
  if (!called.value)
    return without(`Nothing to propose: ${head} has no commit that ${base} lacks.`);

  const { number, html_url: url, body } = called.value;
  const isNew = body?.includes(mark) === true;
  const own = newOwnPull(project.id, number, head);
  const isKnown = (await context.table.get(ownPulls, own))?.head === head;
  const summary = isNew ? `Opened ${url}` : `${url} is open already.`;
  return {
    result: { summary, outputs: { url, number, head, base } },
    writes: isNew && !isKnown ? [ownPulls.put(own)] : [],
  };
}

/** Null if there is nothing to propose. */
async function findOrOpen(
  api: RepositoryApi,
  { head, title, body, draft, mayBeUnborn }: Proposal,
  base: string,
): Promise<PullRequest | null> {
  const pulls = new PullRequests(api, { branch: head, into: base });
  const open = await pulls.find();
  if (open) return open;
  if (mayBeUnborn && (await api.ask('GET /branches/{branch}', { branch: head })).status === 404)
    return null;
  return await pulls.open({ title, body, draft });
}

function failing(cause: string): Attempt {
  return { result: { failure: `No pull request was opened. ${cause}` } };
}
