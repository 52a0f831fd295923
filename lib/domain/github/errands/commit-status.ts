/** A run that a push or a pull request has started shows as a status of that commit. */
import { activityWrite } from '../../activity/store.ts';
import type { Context } from '../../context.ts';
import type { Performer } from '../../errands/outcome.ts';
import { type Errand, newErrand } from '../../errands/store.ts';
import { jobs } from '../../jobs/store.ts';
import { requireProject } from '../../projects/store.ts';
import { hasEnded, type RunRow, type RunStatus } from '../../runs/schema.ts';
import { requireRun } from '../../runs/store.ts';
import { isBuiltIn } from '../answering/flows.ts';
import { callGitHub } from '../connect.ts';
import { OWN_PREFIX } from '../marks.ts';
import { EVENT_TYPE_PREFIX } from '../webhook/payloads.ts';

/** Anyone who can read the repository sees these, so the cause of a failure is not among them. */
const SHOWN: Record<RunStatus, [state: string, words: string]> = {
  pending: ['pending', 'Waiting to start'],
  awaiting_approval: ['pending', 'Waiting for approval'],
  running: ['pending', 'Running'],
  succeeded: ['success', 'Succeeded'],
  failed: ['failure', 'Failed'],
  cancelled: ['error', 'Cancelled'],
};

/** Or whoever may send an event through the API could have any commit marked as good. */
export function commitStatusErrands(context: Context, run: RunRow): Errand[] {
  const { event, git_sha } = run;
  const isFromGitHub = event?.type.startsWith(EVENT_TYPE_PREFIX) && event.emitted_by === null;
  if (!isFromGitHub || git_sha === null || isBuiltIn(run)) return [];
  // A stranger's pull request may have the very commit of one that has passed.
  if (event?.is_foreign && run.started_at === null) return [];
  return [newErrand(context, 'commit status', { run_id: run.id })];
}

export const reportCommitStatus: Performer = async (context, { facts, signal, isLast }) => {
  const read = (): Promise<RunRow> => requireRun(context, facts.run_id ?? '');
  let run = await read();
  const project = await requireProject(context, run.project_id);
  const called = await callGitHub(
    context,
    project,
    { purpose: 'statuses', signal },
    async (api) => {
      // Another errand may have posted a newer state meanwhile. Whoever posts last also looks last.
      for (let posted: RunStatus | null = null; posted !== run.status; run = await read()) {
        await api.send('POST /statuses/{sha}', statusOf(run));
        posted = run.status;
      }
    },
  );
  if (called.is === 'answered' || called.is === 'not connected') return { isDone: true };
  if (called.is === 'unavailable' && !isLast) return { isDone: false, notBefore: called.notBefore };

  const job = hasEnded(run.status) ? await context.table.get(jobs, { id: run.job_id }) : null;
  const text = `Its commit status was not reported. ${called.reason}`;
  return { isDone: true, writes: job ? [activityWrite(context, job, 'notification', text)] : [] };
};

function statusOf({ id, kind, name, git_sha, status, event }: RunRow): Record<string, unknown> {
  const [state, words] = SHOWN[status];
  // One commit may have a run of a flow for its push, and another for its pull request.
  const occasion = event?.type.slice(EVENT_TYPE_PREFIX.length);
  const context = `${OWN_PREFIX}${kind}/${name} (${occasion})`;
  return { sha: git_sha, state, context, description: `${words}: ${id}` };
}
