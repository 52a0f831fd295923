/** Runs as Eve's API shows them. */
import { z } from 'zod';
import type { JobResult } from '../attempts/schema.ts';
import { Values } from '../flows/schema.ts';
import { isClosed, isWaitingPhase } from '../jobs/phases.ts';
import type { JobRow } from '../jobs/schema.ts';
import { Job, jobView } from '../jobs/view.ts';
import { LogLine } from '../logs/schema.ts';
import { shorten } from '../texts/schema.ts';
import { Timestamp } from '../time.ts';
import { RunFields, type RunRow, RunStep } from './schema.ts';

/** A run's answer holds up to 50. The job has the whole text. */
const RESULT_CHARACTERS = 8192;

export const Run = RunFields.extend({
  pipeline_name: z.string().meta({ description: "Or the workflow's." }),
  step_outputs: Values.nullable().meta({ description: 'By step. Null in a list.' }),
  run_mode: z.string().nullable().meta({ description: '`manual`, or the type of its event.' }),
  event_id: z.string().nullable(),
}).meta({ id: 'Run' });
export type Run = z.infer<typeof Run>;

const StepType = z.enum(['build', 'release', 'deploy', 'run', 'create-pr']);

const StepView = RunStep.pick({ job_id: true, depends_on: true, type: true }).extend({
  id: z.string(),
  pipeline_run_id: z.string(),
  step_index: z.int(),
  step_name: z.string(),
  step_type: StepType,
  status: z.enum(['pending', 'running', 'succeeded', 'failed', 'cancelled', 'blocked']),
  waiting_for: z.string().nullable(),
  approval_id: z.string().nullable(),
  started_at: Timestamp.nullable(),
  completed_at: Timestamp.nullable(),
  error_message: z.string().nullable(),
  logs_ref: z.string().nullable(),
  input_json: Values.nullable(),
  output_json: Values.nullable(),
  result_text: z.string().nullable(),
  result_json: Values.nullable(),
  exit_code: z.int().nullable(),
  duration_ms: z.int().nullable(),
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type StepView = z.infer<typeof StepView>;

export const RunDetail = z
  .object({
    run: Run,
    steps: z.array(StepView),
    waiting_for: z
      .string()
      .nullable()
      .meta({ description: 'What holds up the whole run, in words.' }),
  })
  .meta({ id: 'RunDetail' });
export type RunDetail = z.infer<typeof RunDetail>;

export const RunGraph = z
  .object({
    run: Run,
    jobs: z.array(Job),
    relations: z.array(
      z.object({ from_job_id: z.string(), to_job_id: z.string(), relation_type: z.string() }),
    ),
  })
  .meta({ id: 'RunGraph' });
export type RunGraph = z.infer<typeof RunGraph>;

export const StepLine = LogLine.extend({
  step_name: z.string(),
  job_id: z.string(),
  attempt: z.int(),
}).meta({ id: 'StepLine' });
export type StepLine = z.infer<typeof StepLine>;

export function runView(row: RunRow, step_outputs: Values | null = null): Run {
  const { name: pipeline_name, event } = row;
  return Run.parse({
    ...row,
    pipeline_name,
    step_outputs,
    run_mode: event?.type ?? 'manual',
    event_id: event?.id ?? null,
  });
}

/** Each relation leads from a step to one that it depends on. */
export function graphView(run: RunRow, jobs: JobRow[]): RunGraph {
  const relations = jobs.flatMap(({ id, waits }) =>
    waits.map(({ on, relation }) => ({ from_job_id: id, to_job_id: on, relation_type: relation })),
  );
  return { run: runView(run), jobs: jobs.map((job) => jobView(job)), relations };
}

export interface StepFacts {
  started_at: string | null;
  result: JobResult | null;
  outputs: Values | null;
}

export function stepView(
  run: RunRow,
  step: RunStep & { job: JobRow },
  { started_at, result, outputs }: StepFacts,
): StepView {
  const { job, action } = step;
  const { waiting_for, approval_id } = jobView(job);
  return StepView.parse({
    ...step,
    id: job.id,
    pipeline_run_id: run.id,
    step_index: run.steps.findIndex(({ name }) => name === step.name),
    step_name: step.name,
    step_type: StepType.catch('run').parse(
      action && ('name' in action ? action.name : action.type),
    ),
    status: statusOf(job),
    ...{
      waiting_for,
      approval_id,
      started_at,
      completed_at: job.closed_at,
      error_message: job.close_reason,
    },
    logs_ref: job.attempt_count > 0 ? `/jobs/${job.id}/attempts/${job.attempt_count}/logs` : null,
    input_json: action,
    output_json: outputs,
    result_text: result?.resultText ? shorten(result.resultText, RESULT_CHARACTERS) : null,
    result_json: outputs,
    exit_code: result?.exitCode ?? null,
    duration_ms: result?.durationMs ?? null,
    created_at: job.created_at,
    updated_at: job.updated_at,
  });
}

function statusOf(job: JobRow): StepView['status'] {
  if (job.phase === 'done') return 'succeeded';
  if (isClosed(job)) return job.failure_disposition === 'failed' ? 'failed' : 'cancelled';
  if (job.step?.is_held) return 'blocked';
  const hasBegun = !isWaitingPhase(job.phase) || job.parked !== null || job.step?.is_action;
  return hasBegun ? 'running' : 'pending';
}
