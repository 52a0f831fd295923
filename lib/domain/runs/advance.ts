/** The shell around `nextMove`. Its writes are conditional, so the API and the brain may both call it. */
import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { cronEndWrites } from '../cron/runs.ts';
import { commitWithErrands } from '../errands/store.ts';
import { systemEventWrite } from '../events/outbox.ts';
import { commitStatusErrands } from '../github/errands/commit-status.ts';
import { withWaits } from '../graph/rules.ts';
import { unsettled } from '../graph/store.ts';
import { closeJob, isClosed, reopenJob } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { jobs, jobWrites } from '../jobs/store.ts';
import { leases } from '../work/store.ts';
import { chainFacts } from './link.ts';
import { commitOf, type Move, nextMove, type RunState } from './moves.ts';
import { hasEnded, type RunRow, type RunStatus } from './schema.ts';
import { asking, startStep } from './start-step.ts';
import { type Gate, gateOf, gates, requireRun, runs, withJobs } from './store.ts';

export interface StoredRunState extends RunState<Stored<JobRow>> {
  run: Stored<RunRow>;
  gate: Stored<Gate> | null;
}

export async function advanceRun(context: Context, id: string): Promise<void> {
  for (let hasMoved = true; hasMoved; ) {
    hasMoved = await retryOnConflict(async () => {
      const state = await readRunState(context, id);
      const move = state && nextMove(state);
      if (move) await make(context, state, move);
      return move !== null;
    });
  }
}

/** Null while its jobs are still being written. */
export async function readRunState(context: Context, id: string): Promise<StoredRunState | null> {
  const run = await requireRun(context, id);
  const root = await context.table.get(jobs, { id: run.job_id });
  if (!root) return null;
  const [steps, gate] = await Promise.all([withJobs(context, run.steps), gateOf(context, run)]);
  const queue = gate?.run_ids ?? [];
  const mayLeave = isClosed(root) && queue.includes(id);
  const held = mayLeave ? await context.table.list(leases, { project_id: run.project_id }) : [];
  const hasLeases = held.some(({ work_id }) => steps.some(({ job_id }) => job_id === work_id));
  return { run, root, steps, gate, queue, hasLeases };
}

async function make(context: Context, state: StoredRunState, move: Move): Promise<void> {
  const { run, root, steps, queue } = state;
  const now = context.now();
  const commit = (writes: Write[]): Promise<void> => context.table.commit(writes);
  switch (move.is) {
    case 'reopen':
      return await commit(jobWrites(root, reopenJob(root, 'ready', now)));
    case 'close':
      return await commit(jobWrites(root, closeJob(root, move.closing, now)));
    case 'ask':
      return await commit(jobWrites(root, asking(root, run, run.approval_reason ?? '', now)));
    case 'join gate':
      return await commit(gateWrites(state, [...queue, run.id]));
    case 'leave gate': {
      const others = queue.filter((other) => other !== run.id);
      const woken = others.slice(0, 1).map((node) => unsettled.put({ ...run, node }));
      return await commit([...gateWrites(state, others), ...woken, jobs.unchanged(root)]);
    }
    case 'start steps':
      for (const step of steps.filter(({ name }) => move.names.includes(name))) {
        const { writes, errands } = await startStep(context, state, step);
        await commitWithErrands(context, { writes: [...writes, jobs.unchanged(root)], errands });
      }
      return;
    case 'give up steps':
      for (const { job } of steps.filter(({ name }) => move.names.includes(name))) {
        await commit(jobWrites(job, withWaits(job, job.waits, now)));
      }
      return;
    case 'record':
      return await record(context, state, move.status);
  }
}

function gateWrites({ run, gate }: StoredRunState, run_ids: string[]): Write[] {
  if (gate) return [run_ids.length > 0 ? gates.replace({ ...gate, run_ids }) : gates.remove(gate)];
  return run.env_name === null ? [] : [gates.create({ ...run, env_name: run.env_name, run_ids })];
}

async function record(context: Context, state: StoredRunState, status: RunStatus): Promise<void> {
  const { run: before, root } = state;
  const now = context.now();
  const run = {
    ...before,
    status,
    git_sha: commitOf(state),
    started_at: before.started_at ?? (status === 'running' ? now : null),
    completed_at: root.closed_at,
    error_message: root.close_reason,
    updated_at: now,
  };
  const own = [runs.replace(run), jobs.unchanged(root)];
  if (status === before.status) return await context.table.commit(own);
  const ending = hasEnded(status) ? await cronEndWrites(context, run) : [];
  const news = hasEnded(status) || status === 'awaiting_approval' ? [newsOf(run, root, now)] : [];
  const errands = commitStatusErrands(context, run);
  await commitWithErrands(context, { writes: [...own, ...news, ...ending], errands });
}

/** `system.pipeline.completed`, `system.workflow.failed` and so on. */
function newsOf(run: RunRow, root: JobRow, now: string): Write {
  const { id: run_id, kind, job_id, git_sha, status, error_message } = run;
  const type = `${kind}.${status === 'succeeded' ? 'completed' : status}`;
  const facts = { ...chainFacts(root.chain), job_id, git_sha, error_message };
  return systemEventWrite(
    run.project_id,
    { id: `${now}/${run_id}/${status}`, type, time: now },
    facts,
  );
}
