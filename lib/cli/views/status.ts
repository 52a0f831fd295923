import type { Job } from '../../domain/jobs/view.ts';
import { type BrainStatus, JobState, type Status } from '../../domain/status/schema.ts';
import { DAY, later } from '../../domain/time.ts';
import type { Progress } from '../api/progress.ts';
import { table } from '../terminal/table.ts';
import { counted, type Line, oneLine, styled } from '../terminal/text.ts';
import { waitingLine } from './approvals.ts';
import { stateOf, styledState, waitsColumn } from './jobs.ts';
import { age } from './time.ts';

/** The other counts get a column only while some project has such a job. */
const ALWAYS_COUNTED = ['ready', 'running', 'landing'];
const AILING = ['looping', 'silent', 'error'];
/** So that the board stays on the screen. */
const MOST_APPROVALS_NAMED = 5;

/** It goes above the board, since nothing moves there until someone answers. */
export function waitingForPeople({ approvals }: Progress): Line[] {
  if (approvals.length === 0) return [];
  const named = approvals.slice(0, MOST_APPROVALS_NAMED).map(waitingLine);
  const rest = named.length < approvals.length ? ['`cirrata approvals list` shows more.'] : [];
  return [...named, ...rest, ''];
}

/** The brain, the arms, the projects and the jobs under way. */
export function statusBoard(progress: Progress): Line[] {
  return [
    fleetLine(progress.status),
    '',
    ...projectTable(progress.status),
    ...workTable(progress),
    ...ailingArms(progress),
  ];
}

function ailingArms({ arms }: Progress): Line[] {
  const lines = arms
    .filter(({ state }) => state !== 'stopped')
    .flatMap(({ id, paused, health, health_reason }) => {
      if (paused) return `${id} is paused, and takes no work until \`cirrata arm resume ${id}\`.`;
      return AILING.includes(health) ? `${id} is ${health}: ${oneLine(health_reason)}` : [];
    })
    .map((text) => styled('yellow', text));
  return lines.length > 0 ? ['', ...lines] : [];
}

/** What a person has to know or mend. */
export function troubles(status: Status): string[] {
  const { brain, projects } = status;
  const ofProjects = projects.flatMap((project) => {
    const { slug, error, holds, budget_warnings, notices } = project;
    return [holds, budget_warnings, error ?? [], notices]
      .flat()
      .map((trouble) => `${slug}: ${trouble}`);
  });
  const launch = brain.launch_trouble;
  return [
    ...(brain.status === 'stalled' ? [`The brain has not run since ${brain.last_poll_at}.`] : []),
    ...heldBrains(status),
    ...(launch ? [`Arms fail to start: ${launch.reason} ${launch.remedy}`] : []),
    ...ofProjects,
  ];
}

/** For all projects, and for single ones. Resuming the one does not resume the other. */
export function heldBrains({ brain, projects }: Status): string[] {
  const single = projects
    .filter((project) => project.brain !== brain.status)
    .flatMap(({ slug, brain }) =>
      heldBrain(brain, ` --project ${slug}`).map((text) => `${slug}: ${text}`),
    );
  return [...heldBrain(brain.status, ''), ...single];
}

/** The first thing to know in the morning. Only the newest jobs are looked at. */
export function recentFailures({ jobs }: Progress): string[] {
  const since = later(new Date().toISOString(), -DAY);
  const failed = jobs.filter(
    (job) => job.failure_disposition === 'failed' && (job.closed_at ?? '') > since,
  );
  const told = (some: Job[], noun: string, remedy: string): string[] => {
    const last = some.at(-1);
    if (!last) return [];
    const example = `${last.run_id ?? last.id}: ${oneLine(last.close_reason ?? '')}`;
    return [`${counted(some.length, noun)} failed, such as ${example}\n${remedy}`];
  };
  return [
    ...told(
      failed.filter(({ run_id }) => run_id === null),
      'recent job',
      '`cirrata job list --failed` shows all, and `cirrata job retry --failed` runs them again.',
    ),
    ...told(
      failed.filter(({ run_id, step_name }) => run_id !== null && step_name === null),
      'recent run',
      '`cirrata pipeline show-run RUN` shows its steps, and `cirrata pipeline retry RUN` runs it again.',
    ),
  ];
}

function heldBrain(status: BrainStatus['status'], flag: string): string[] {
  if (status !== 'paused' && status !== 'stopped') return [];
  return [`The brain is ${status}, and starts no work. \`cirrata brain resume${flag}\` ends that.`];
}

export function brainLine({ status }: BrainStatus): Line {
  return ['Brain ', styled(status === 'running' ? 'green' : 'red', status), '.'];
}

function fleetLine({ brain, arms }: Status): Line {
  const states = Object.entries(arms)
    .filter(([state, count]) => state !== 'stopped' && count > 0)
    .map(([state, count]) => `${count} ${state.replace('_', ' ')}`);
  return [
    brainLine(brain),
    ` Arms: ${states.join(', ') || 'none'} (at most ${brain.max_arms}).`,
  ].flat();
}

function projectTable({ projects, more_projects }: Status): Line[] {
  if (projects.length === 0) return ['No projects yet. `cirrata project add <repo>` adds one.'];
  const states = JobState.options.filter(
    (state) => ALWAYS_COUNTED.includes(state) || projects.some(({ jobs }) => jobs[state] > 0),
  );
  const headings = states.map((state) => state.toUpperCase());
  const rows = projects.map(({ slug, branch, land_branch, synced, error, jobs }) => [
    slug,
    error === null ? planState(synced) : styled('red', 'error'),
    ...states.map((state) => String(jobs[state])),
    branch,
    land_branch,
  ]);
  return [
    ...table(['PROJECT', 'PLAN', ...headings, 'BRANCH', 'LANDS ON'], rows),
    ...projects.flatMap(({ slug, pull_request_url: url }) =>
      url ? [`The pull request of ${slug}: ${url}`] : [],
    ),
    ...(more_projects ? ['There are more projects. --project shows any one.'] : []),
  ];
}

function planState(isSynced: boolean): string {
  return isSynced ? 'read' : 'reading';
}

function workTable({ jobs, arms }: Progress): Line[] {
  const underway = jobs.filter(
    (job) => job.phase === 'active' || job.parked_for !== null || job.paused,
  );
  const waits = waitsColumn(underway);
  const rows = underway.map((job) => [
    job.id,
    styledState(stateOf(job)),
    age(job.landing ? job.updated_at : (armOn(job.id, arms)?.state_since ?? job.updated_at)),
    ...waits.cell(job),
    job.title,
  ]);
  const headings = ['JOB', 'STATE', 'FOR', ...waits.heading, 'TITLE'];
  return rows.length > 0 ? ['', ...table(headings, rows)] : [];
}

function armOn(jobId: string, arms: Progress['arms']): Progress['arms'][number] | undefined {
  return arms.find((arm) => arm.work?.job_id === jobId);
}
