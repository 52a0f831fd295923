import { attempts } from '../attempts/store.ts';
import type { Context } from '../context.ts';
import { ancestorsOf, type JobRow } from '../jobs/schema.ts';

/** Whether a coding CLI has run in a job above this one, and so may have written what it does. */
export async function descendsFromAgent(context: Context, job: JobRow): Promise<boolean> {
  for (const job_id of ancestorsOf(job.id)) {
    const runs = await context.table.list(attempts, { job_id });
    if (runs.some(({ harness }) => harness !== null && harness !== 'script')) return true;
  }
  return false;
}
