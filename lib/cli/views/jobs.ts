import type { Attempt, JobResult } from '../../domain/attempts/schema.ts';
import type { ResolvedGit } from '../../domain/jobs/git-policy.ts';
import type { Job } from '../../domain/jobs/view.ts';
import { SECOND } from '../../domain/time.ts';
import { fields, table } from '../terminal/table.ts';
import { counted, type Line, type Span, type Style, styled } from '../terminal/text.ts';
import { holdUpOf } from './hold-up.ts';
import { costText, grouped } from './money/amounts.ts';
import { age, duration } from './time.ts';

/** As git abbreviates. */
const SHORT_COMMIT = 7;
/** Of a description, so that the job's state stays on the screen. */
const MOST_SHOWN = { lines: 20, characters: 2000 };
/** An item of a plan may depend on a whole phase. */
const MOST_DEPENDENCIES_NAMED = 5;

const STYLE_OF_STATE: Record<string, Style> = {
  active: 'cyan',
  running: 'cyan',
  landing: 'yellow',
  review: 'yellow',
  pending: 'yellow',
  awaiting_approval: 'yellow',
  blocked: 'dim',
  parked: 'dim',
  paused: 'yellow',
  done: 'green',
  succeeded: 'green',
  failed: 'red',
  upstream_failed: 'red',
  cancelled: 'dim',
};

/** The effective phase, but a failure is not called `cancelled`, nor a wait to land `active`. */
export function stateOf(job: Job): string {
  if (job.landing) return 'landing';
  if (job.paused) return 'paused';
  if (job.effective_phase === 'waiting') return 'parked';
  return job.failure_disposition ?? job.effective_phase;
}

/** Where a job stands after a command has changed it. */
export function stateLine(job: Job): Line {
  const state = stateOf(job);
  const cause = holdUpOf(job)?.replace(/\.$/, '');
  const holdUp = cause ? `, and waits for ${cause}` : '';
  return [`${job.id} is ${state === 'review' ? 'in ' : ''}`, styledState(state), `${holdUp}.`];
}

export function styledState(state: string): Span {
  const style = STYLE_OF_STATE[state];
  return style ? styled(style, state) : state;
}

export function jobTable(jobs: Job[]): Line[] {
  const waits = waitsColumn(jobs);
  const rows = jobs.map((job) => [
    job.id,
    styledState(stateOf(job)),
    String(job.priority),
    age(job.created_at),
    ...waits.cell(job),
    job.title,
  ]);
  return table(['JOB', 'STATE', 'PRI', 'AGE', ...waits.heading, 'TITLE'], rows);
}

/** A column that is left out when no job waits. */
export function waitsColumn(jobs: Job[]): { heading: string[]; cell(job: Job): string[] } {
  const isNeeded = jobs.some((job) => job.waiting_for !== null);
  return {
    heading: isNeeded ? ['WAITS FOR'] : [],
    cell: (job): string[] => (isNeeded ? [holdUpOf(job) ?? '-'] : []),
  };
}

export function jobDetails(
  job: Job,
  attempts: Attempt[],
  dependencies: Job[],
  cost: string | null,
): Line[] {
  const summary = fields({
    Job: job.id,
    Title: job.title,
    State: styledState(stateOf(job)),
    Reason: job.close_reason,
    'Waits for': holdUpOf(job),
    Approval: job.approval_id && `\`cirrata approvals show ${job.approval_id}\``,
    Review: reviewOf(job),
    Summary: job.result_summary?.trimEnd(),
    // A job's id starts with its project's slug, which holds no dash.
    Project: job.id.split('-')[0],
    Parent: job.parent_id,
    'Depends on': dependencyList(job, dependencies),
    Priority: String(job.priority),
    Labels: job.labels.join(', '),
    Assignee: job.assignee,
    Harness: job.harness,
    Model: job.harness_options?.model,
    Cost: cost,
    Caps: capsOf(job),
    Plan: job.plan_item && `${job.plan_item.file}, line ${job.plan_item.line}`,
    Git: job.git.land ? 'lands' : `commit ${job.git.commit}, push ${job.git.push}`,
    Pushed: pushOf(job.resolved_git),
    'Kept branch': job.kept_branch,
    Created: job.created_at,
    Closed: job.closed_at,
  });
  const history = attempts.length > 0 ? ['', ...attemptTable(attempts)] : [];
  return [...summary, '', ...startOf(job.description.trimEnd()), ...history];
}

function capsOf({ hints: { max_cost, max_tokens, timeout_seconds } }: Job): string {
  const caps = [
    max_cost && costText(max_cost.amount),
    max_tokens && `${grouped(max_tokens)} tokens`,
    timeout_seconds && duration(timeout_seconds * SECOND),
  ];
  return caps.filter(Boolean).join(', ');
}

function reviewOf({ review_required, review_status, reviewer }: Job): string | null {
  if (review_status === null) return review_required === 'human' ? 'required' : null;
  return review_status === 'pending' ? review_status : `${review_status} by ${reviewer}`;
}

function dependencyList(job: Job, dependencies: Job[]): string {
  const named = dependencies.slice(0, MOST_DEPENDENCIES_NAMED);
  const lines = named.map((other) => `${other.id} (${stateOf(other)})`);
  if (named.length < dependencies.length) lines.push(`more: \`cirrata job dep list ${job.id}\``);
  return lines.join('\n');
}

function startOf(description: string): Line[] {
  const lines = description.slice(0, MOST_SHOWN.characters).split('\n', MOST_SHOWN.lines);
  const start = lines.join('\n');
  if (start === description) return [description];
  return [start, styled('dim', '… The description goes on. --json prints all of it.')];
}

function attemptTable(attempts: Attempt[]): Line[] {
  const rows = attempts.map((attempt) => [
    String(attempt.attempt_number),
    styledState(attempt.status),
    attempt.trigger_type,
    attempt.harness ?? '-',
    attempt.duration_ms === null ? age(attempt.started_at) : duration(attempt.duration_ms),
    attempt.saved_work ? 'yes' : 'no',
    attempt.error_message ?? '-',
  ]);
  return table(['ATTEMPT', 'STATUS', 'TRIGGER', 'HARNESS', 'TIME', 'SAVED WORK', 'ERROR'], rows);
}

export function pushOf(git: ResolvedGit | undefined): string | null {
  const head = git?.pushed && git.commits.at(-1);
  return head ? `${head.slice(0, SHORT_COMMIT)} on ${git.resolved_branch}` : null;
}

export function successLine({ jobId, durationMs, tokenUsage, git, savedWork }: JobResult): Line {
  const pushed = pushOf(git);
  const tokens = tokenUsage && counted(tokenUsage.input + tokenUsage.output, 'token');
  return [
    `${jobId} `,
    styledState('succeeded'),
    durationMs === null ? '' : ` in ${duration(durationMs)}`,
    tokens ? `, with ${tokens}.` : '.',
    pushed ? ` Its work is ${pushed}.` : '',
    savedWork && !pushed ? ` \`cirrata job work ${jobId}\` fetches its unpushed work.` : '',
  ];
}
