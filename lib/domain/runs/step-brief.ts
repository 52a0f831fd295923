/** What a step is told of its run. Text from outside never becomes part of a script. */
import { paragraphs } from '../agents/briefing.ts';
import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { untrustedBlock } from '../events/untrusted.ts';
import { upstreamOf } from '../flows/rules.ts';
import type { Values } from '../flows/schema.ts';
import type { JobRow } from '../jobs/schema.ts';
import { outputsOf } from './outputs.ts';
import { requireRun, withJobs } from './store.ts';

/** They go into one variable, and Linux takes 128 KB for that. */
const LARGEST_OUTPUTS_BYTES = 96 * 1024;

export interface StepBrief {
  variables: Record<string, string>;
  /** For an agent, after its prompt. */
  text: string;
}

export async function stepBrief(context: Context, job: JobRow): Promise<StepBrief> {
  if (!job.step) return { variables: {}, text: '' };
  const run = await requireRun(context, job.step.run_id);
  const { event, inputs } = run;
  const step = run.steps.find(({ job_id }) => job_id === job.id);
  const earlier = await withJobs(context, step ? upstreamOf(run.steps, step) : []);
  const results = await Promise.all(
    earlier.map(async ({ name, job }) => ({
      name,
      summary: job.result_summary,
      outputs: await outputsOf(context, job),
    })),
  );
  const outputs = JSON.stringify(Object.fromEntries(results.map((one) => [one.name, one.outputs])));
  if (Buffer.byteLength(outputs) > LARGEST_OUTPUTS_BYTES) {
    throw new CannotRun(
      `The outputs of the steps before it are over ${LARGEST_OUTPUTS_BYTES / 1024} KB. Have them commit what is large.`,
    );
  }

  const variables = {
    ...scalars('CIRRATA_INPUT', inputs),
    ...Object.fromEntries(
      results.flatMap((one) => Object.entries(scalars(`CIRRATA_OUTPUT_${one.name}`, one.outputs))),
    ),
    ...scalars('CIRRATA', {
      run_id: run.id,
      [run.kind]: run.name,
      step: job.step.name,
      inputs: JSON.stringify(inputs),
      outputs,
      event_id: event?.id,
      event_type: event?.type,
      event_branch: event?.ref_branch,
      event_payload: event && JSON.stringify(event.payload_json ?? {}),
    }),
    ...scalars('EVE', { env_name: run.env_name }),
  };
  const text = paragraphs([
    `This is the step ${job.step.name} of the ${run.kind} ${run.name}. Later steps are given the fields of a fenced json-result block at the end of your answer.`,
    event
      ? untrustedBlock(`It was started by this ${event.type} event.`, {
          branch: event.ref_branch,
          payload: event.payload_json,
        })
      : '',
    Object.keys(inputs).length > 0 ? untrustedBlock("These are the run's inputs.", inputs) : '',
    results.length > 0 ? untrustedBlock('The steps before it ended like this.', results) : '',
  ]);
  return { variables, text };
}

/** A variable for each text, number and truth value. */
function scalars(prefix: string, values: Values): Record<string, string> {
  const entries = Object.entries(values)
    .filter(([, value]) => ['string', 'number', 'boolean'].includes(typeof value))
    .map(([key, value]) => [
      `${prefix}_${key}`.toUpperCase().replace(/[^A-Z0-9]/g, '_'),
      String(value).replaceAll('\0', ''),
    ]);
  return Object.fromEntries(entries);
}
