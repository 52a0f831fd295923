import type { FlowView } from '../../domain/flows/operations.ts';
import type { Trigger } from '../../domain/flows/schema.ts';
import type { Run, RunDetail, StepLine, StepView } from '../../domain/runs/view.ts';
import { fields, table } from '../terminal/table.ts';
import { type Line, styled } from '../terminal/text.ts';
import { styledState } from './jobs.ts';
import { logLine } from './log.ts';
import { age, duration } from './time.ts';

const SHORT_COMMIT = 7;

export function flowTable(flows: FlowView[]): Line[] {
  const rows = flows.map(({ name, steps, env_name, triggers }) => [
    name,
    String(steps.length),
    env_name ?? '-',
    describeTriggers(triggers),
  ]);
  return table(['NAME', 'STEPS', 'ENVIRONMENT', 'STARTED BY'], rows);
}

export function flowDetails(flow: FlowView): Line[] {
  const inputs = Object.entries(flow.inputs).map(([name, input]) => {
    if (input.default !== undefined) return `${name} (default: ${JSON.stringify(input.default)})`;
    return input.is_required ? `${name} (required)` : name;
  });
  const summary = fields({
    Name: flow.name,
    Environment: flow.env_name,
    'Started by': describeTriggers(flow.triggers),
    Approval: flow.needs_approval ? 'required' : null,
    Inputs: inputs.join('\n'),
  });
  const rows = flow.steps.map(({ name, depends_on, needs_approval, condition }) => {
    const test =
      condition &&
      `${condition.step}.${condition.key} ${condition.is_equal ? '==' : '!='} ${condition.value}`;
    return [
      name,
      depends_on.join(', ') || '-',
      [test, needs_approval && 'approved'].filter(Boolean).join(', and ') || '-',
    ];
  });
  return [...summary, '', ...table(['STEP', 'AFTER', 'IF'], rows)];
}

function describeTriggers(triggers: Trigger[]): string {
  const words = ({ on, ...filters }: Trigger): string =>
    [on, ...Object.values(filters).flat()].filter(Boolean).join(' ');
  return triggers.map(words).join('; ') || 'manual';
}

export function runTable(runs: Run[]): Line[] {
  const rows = runs.map((run) => [
    run.id,
    styledState(run.status),
    run.pipeline_name,
    run.env_name ?? '-',
    run.git_sha?.slice(0, SHORT_COMMIT) ?? run.ref ?? '-',
    age(run.created_at),
    run.run_mode ?? '-',
  ]);
  return table(['RUN', 'STATUS', 'NAME', 'ENVIRONMENT', 'COMMIT', 'AGE', 'STARTED BY'], rows);
}

export function runDetails(detail: RunDetail): Line[] {
  const { run, steps } = detail;
  const rows = steps.map((step) => [
    step.step_name,
    styledState(step.status),
    step.job_id,
    step.duration_ms === null ? '-' : duration(step.duration_ms),
    noteOn(step),
  ]);
  const summary = fields({
    Run: run.id,
    [run.kind === 'pipeline' ? 'Pipeline' : 'Workflow']: run.pipeline_name,
    Status: styledState(run.status),
    Environment: run.env_name,
    Commit: run.git_sha ?? run.ref,
    'Started by': run.event_id ? `${run.run_mode} ${run.event_id}` : run.requested_by,
    Inputs: Object.keys(run.inputs).length > 0 ? JSON.stringify(run.inputs) : null,
    Job: run.job_id,
    Created: run.created_at,
    Ended: run.completed_at,
    Reason: run.error_message,
  });
  return [
    ...summary,
    '',
    ...table(['STEP', 'STATUS', 'JOB', 'TOOK', 'NOTE'], rows),
    ...holdUpsOf(detail),
  ];
}

function noteOn({
  error_message,
  waiting_for,
  result_text,
  output_json,
  logs_ref,
}: StepView): string {
  if (waiting_for) return `waits for ${waiting_for}`;
  // An action, or a step that was skipped, has no log and says it here.
  if (error_message || logs_ref === null) return error_message ?? result_text ?? '';
  return Object.keys(output_json ?? {}).length > 0 ? JSON.stringify(output_json) : '';
}

/** What keeps a run from going on by itself. */
export function holdUpsOf({ run, steps, waiting_for }: RunDetail): string[] {
  const remedy =
    run.status === 'awaiting_approval'
      ? ` \`cirrata ${run.kind} approve ${run.id}\` lets it start.`
      : '';
  return [
    ...(waiting_for ? [`It waits for ${waiting_for.replace(/\.$/, '')}.${remedy}`] : []),
    ...steps.flatMap(({ step_name, approval_id }) =>
      approval_id
        ? `${step_name} waits for a person. See \`cirrata approvals show ${approval_id}\`.`
        : [],
    ),
  ];
}

export function stepLine({ step_name, line }: StepLine): Line {
  return [styled('dim', `${step_name} | `), ...[logLine(line, false)].flat()];
}
