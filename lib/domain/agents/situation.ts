import { latestActivity } from '../activity/store.ts';
import { holdings } from '../claims/store.ts';
import type { Context } from '../context.ts';
import { childrenOf } from '../graph/relations.ts';
import { isGroup } from '../graph/schema.ts';
import type { JobRow } from '../jobs/schema.ts';
import { requireJob } from '../jobs/store.ts';
import { settingsOf } from '../repositories/store.ts';
import { loadText } from '../texts/store.ts';
import { briefing, type Situation } from './briefing.ts';

/** Each line is paid for in every model call of the job. */
const LANDINGS_TOLD = 8;
const NOTES_TOLD = 5;

export async function readSituation(context: Context, job: JobRow): Promise<Situation> {
  const { project_id } = job;
  const upstream = job.waits.filter(({ on }) => !isGroup(on));
  const [settings, children, dependencies, landed, notes, discoveries, held] = await Promise.all([
    settingsOf(context, project_id),
    childrenOf(context, job),
    Promise.all(upstream.map(({ on }) => requireJob(context, on))),
    latestActivity(context, project_id, 'landed', LANDINGS_TOLD),
    latestActivity(context, project_id, 'note', NOTES_TOLD),
    latestActivity(context, project_id, 'discovery', NOTES_TOLD),
    context.table.list(holdings, { project_id }),
  ]);
  const related = [...children, ...dependencies.filter(({ parent_id }) => parent_id !== job.id)];
  if (job.chain?.is_foreign)
    return { job, settings, related, landed: [], notes: [], holdings: held };
  return { job, settings, related, landed, notes: [...notes, ...discoveries], holdings: held };
}

export async function briefingOf(context: Context, jobId: string): Promise<string> {
  const job = await requireJob(context, jobId);
  return briefing(await readSituation(context, job), await loadText(context, job.description));
}
