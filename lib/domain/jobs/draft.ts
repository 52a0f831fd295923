import { namedPaths } from '../claims/named-paths.ts';
import type { Context } from '../context.ts';
import { childrenGroup } from '../graph/schema.ts';
import { NO_STRIKES } from '../health/ladder.ts';
import { NO_LEAKS } from '../leaks/schema.ts';
import { NO_PERMITS } from '../permits/schema.ts';
import { firstPlace } from '../queues/places.ts';
import { loadText, storeText } from '../texts/store.ts';
import type { Author } from './author.ts';
import { GitPolicy } from './git-policy.ts';
import { withHints } from './hints.ts';
import type { CreateJob } from './requests.ts';
import { type JobRow, jobFolder } from './schema.ts';
import { titleFrom } from './title.ts';

export const DEFAULT_PRIORITY = 2;
/** The depth of a grandchild. */
export const DEEPEST = 2;
/** A whole tree is read, and sent, in one request. */
export const MOST_CHILDREN = 50;

interface Origin extends Pick<JobRow, 'id' | 'project_id'> {
  author: Author;
  now: string;
  /** Among the jobs that are made at the same time. */
  order?: number;
}

/** Makes a job's row, for the caller to commit. */
export async function draftJob(
  context: Context,
  request: CreateJob,
  { now, order = 0, author, ...origin }: Origin,
): Promise<JobRow> {
  const { id } = origin;
  const parent_id = request.parent_id ?? null;
  return {
    ...origin,
    ...UNSTARTED,
    actor_user_id: author.actor_user_id,
    secrets_lent_at: author.secrets_lent_at,
    chain: author.chain ?? null,
    ...(await withDescription(context, id, request.description)),
    parent_id,
    depth: id.split('.').length - 1,
    groups: parent_id === null ? [] : [childrenGroup(parent_id)],
    title: request.title ?? titleFrom(request.description),
    issue_type: request.issue_type,
    classification: request.classification ?? 'development',
    labels: request.labels ?? [],
    phase: request.phase,
    priority: request.priority ?? DEFAULT_PRIORITY,
    place: firstPlace(now, order, id),
    assignee: request.assignee ?? null,
    due_at: request.due_at ?? null,
    defer_until: request.defer_until ?? null,
    ready_at: request.phase === 'ready' ? now : null,
    harness: request.harness ?? null,
    harness_options: request.harness_options ?? null,
    env_overrides: request.env_overrides ?? null,
    hints: withHints(null, request.hints),
    git: request.git ?? GitPolicy.parse({}),
    workspace: request.workspace ?? { mode: 'job' },
    review_required: request.review_required ?? 'none',
    created_at: now,
    updated_at: now,
  };
}

async function withDescription(
  context: Context,
  jobId: string,
  text: string,
): Promise<Pick<JobRow, 'description' | 'paths'>> {
  const description = await storeText(context, `${jobFolder(jobId)}/description`, text);
  return { description, paths: namedPaths(text) };
}

const UNSTARTED = {
  plan_item: null,
  step: null,
  child_count: 0,
  bug_count: 0,
  behind: null,
  waits: [],
  withdrawn: false,
  revives_to: null,
  attempt_count: 0,
  result_summary: null,
  held_by: null,
  paused: false,
  parked: null,
  interruption: null,
  strikes: NO_STRIKES,
  prompts: [],
  heard_prompts: [],
  is_reworded: false,
  resume: null,
  awaited: { jobs: 0, in_vain: 0 },
  approval: null,
  permits: NO_PERMITS,
  leaks: NO_LEAKS,
  watches: null,
  review_status: null,
  reviewer: null,
  rejection_reason: null,
  lost_tries: 0,
  landing_since: null,
  send_backs: 0,
  may_change_rules: false,
  kept_branch: null,
  landed: null,
  unconfirmed_pushes: [],
  failure_disposition: null,
  closed_at: null,
  close_reason: null,
} satisfies Partial<JobRow>;

/** An agent that goes on with its conversation has to be told of the change. */
export async function reworded(context: Context, job: JobRow, text: string): Promise<JobRow> {
  if (text === (await loadText(context, job.description))) return job;
  const stored = await withDescription(context, job.id, text);
  return { ...job, ...stored, is_reworded: job.attempt_count > 0 };
}
