import { resultJsonIn } from '../attempts/result-block.ts';
import { attempts } from '../attempts/store.ts';
import type { Context } from '../context.ts';
import { Values } from '../flows/schema.ts';
import type { JobRow } from '../jobs/schema.ts';
import { loadText } from '../texts/store.ts';

/** The fields of a step's `json-result` block. Those under `eve` count as its own. */
export async function outputsOf(context: Context, job: JobRow): Promise<Values> {
  if (job.step?.outputs) return job.step.outputs;
  if (job.phase !== 'done' || job.attempt_count === 0) return {};
  const attempt = await context.table.get(attempts, {
    job_id: job.id,
    attempt_number: job.attempt_count,
  });
  const text = attempt?.result_text ? await loadText(context, attempt.result_text) : '';
  const { eve, ...fields } = resultJsonIn(text) ?? {};
  return { ...Values.safeParse(eve).data, ...fields };
}
