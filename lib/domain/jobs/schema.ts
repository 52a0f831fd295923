import { z } from 'zod';
import { Approval } from '../approvals/schema.ts';
import { MaxCost } from '../budgets/schema.ts';
import { Wait } from '../graph/schema.ts';
import { PermissionPolicy } from '../guard/schema.ts';
import { HarnessName, HarnessOptions } from '../harnesses/catalog.ts';
import { Leaks, NO_LEAKS } from '../leaks/schema.ts';
import { NO_PERMITS, Permits } from '../permits/schema.ts';
import { PlanLink } from '../plans/schema.ts';
import { Chain, StepLink } from '../runs/link.ts';
import { StoredText } from '../texts/schema.ts';
import { Timestamp } from '../time.ts';
import { Prompt } from '../work/commands.ts';
import { Classification } from './classification.ts';
import { GitPolicy, Push, ResolvedGit } from './git-policy.ts';

export const Phase = z.enum(['idea', 'backlog', 'ready', 'active', 'review', 'done', 'cancelled']);
export type Phase = z.infer<typeof Phase>;

export const FailureDisposition = z.enum(['cancelled', 'failed', 'upstream_failed']);
export const IssueType = z.enum(['task', 'bug', 'feature', 'epic', 'chore']);
export const WorkspaceMode = z.enum(['job', 'session', 'isolated']);

/** Parking is the one way to wait long: the work and the conversation are saved, the arm freed. */
export const ParkingReason = z.enum(['claim', 'jobs', 'approval', 'budget', 'rate_limit', 'loop']);
export type ParkingReason = z.infer<typeof ParkingReason>;

/** Why an attempt goes on from an earlier one. */
export const ResumeCause = z.enum([
  'claim',
  'jobs',
  'approval',
  'sent back',
  'rejected',
  'continued',
  'secret',
  'allowed',
]);
export type ResumeCause = z.infer<typeof ResumeCause>;

/** How the last attempt was cut short. The next takes up its work, whatever it was there to do. */
export const Interruption = z.object({
  cause: z.enum(['stop', 'crash', 'budget', 'rate_limit', 'time limit', 'loop', 'restart']),
  attempt_number: z.int(),
  /** For the agent. */
  note: z.string(),
  /** How long it has run, in all the attempts that were cut short in a row. */
  seconds_used: z.int(),
});
export type Interruption = z.infer<typeof Interruption>;

export const JobFields = z.object({
  id: z.string(),
  project_id: z.string(),
  parent_id: z.string().nullable(),
  depth: z.int(),
  title: z.string(),
  issue_type: IssueType,
  classification: Classification,
  labels: z.array(z.string()),
  phase: Phase,
  priority: z.int(),
  assignee: z.string().nullable(),
  /** A person has paused it. */
  paused: z.boolean(),
  due_at: Timestamp.nullable(),
  defer_until: Timestamp.nullable(),
  /** When it last became ready by a person's wish. */
  ready_at: Timestamp.nullable(),
  harness: HarnessName.nullable(),
  harness_options: HarnessOptions.nullable(),
  env_overrides: z.record(z.string(), z.string()).nullable(),
  hints: z.object({
    worker_type: z.string().optional(),
    permission_policy: PermissionPolicy.optional(),
    timeout_seconds: z.int().optional(),
    max_cost: MaxCost.optional(),
    max_tokens: z.int().optional(),
  }),
  git: GitPolicy,
  resolved_git: ResolvedGit.optional(),
  workspace: z.object({ mode: WorkspaceMode, key: z.string().optional() }),
  review_required: z.enum(['none', 'human']),
  review_status: z.enum(['pending', 'approved', 'rejected']).nullable(),
  reviewer: z.string().nullable(),
  plan_item: PlanLink.nullable(),
  attempt_count: z.int(),
  /** What its last attempt says that it did. */
  result_summary: z.string().nullable(),
  /** The branch that holds work which could not land. */
  kept_branch: z.string().nullable(),
  actor_user_id: z.string().nullable(),
  failure_disposition: FailureDisposition.nullable(),
  created_at: Timestamp,
  updated_at: Timestamp,
  closed_at: Timestamp.nullable(),
  close_reason: z.string().nullable(),
});

export const JobRow = JobFields.extend({
  description: StoredText,
  /** When its author lent it their personal secrets. Null if none count for it. */
  secrets_lent_at: Timestamp.nullable().default(new Date(0).toISOString()),
  step: StepLink.nullable().default(null),
  chain: Chain.nullable().default(null),
  child_count: z.int(),
  /** The bugs that it has reported, each of which is a job. */
  bug_count: z.int(),

  /** Orders it among the jobs of its priority. */
  place: z.string(),
  /** The paths that its text names, and the one for which it has been set aside. */
  paths: z.array(z.string()),
  behind: z.string().nullable(),
  waits: z.array(Wait),
  groups: z.array(z.string()),
  /** Its item has been ticked by hand or has left the plan, so nothing needs it any more. */
  withdrawn: z.boolean(),
  /** The phase that a failure upstream took it from. */
  revives_to: Phase.nullable(),

  /** Whoever has claimed it by hand. No arm has it, and no lease runs out. */
  held_by: z.string().nullable(),
  parked: z
    .object({
      reason: ParkingReason,
      paths: z.array(z.string()),
      /** Why, for people. */
      note: z.string().optional(),
      /** The revision of the caps at which one was last seen to hold it. */
      checked: z.string().optional(),
    })
    .nullable(),
  interruption: Interruption.nullable(),
  /** How often it has been caught in a loop or in silence. */
  strikes: z.object({ count: z.int(), last_at: Timestamp.nullable() }),
  prompts: z.array(Prompt),
  /** The last few that it has heard. A conversation may be lost, or dropped at a restart. */
  heard_prompts: z.array(z.string()),
  /** Its description has changed since its agent was given it. */
  is_reworded: z.boolean(),
  /** What its next attempt goes on from, and is told. */
  resume: z
    .object({ cause: ResumeCause, attempt_number: z.int(), text: StoredText.nullable() })
    .nullable(),
  /** The jobs that it had to wait for when it last parked, and how often that was nothing new. */
  awaited: z.object({ jobs: z.int(), in_vain: z.int() }),
  approval: Approval.nullable(),
  permits: Permits.default(NO_PERMITS),
  leaks: Leaks.default(NO_LEAKS),
  /** It is told when a change to one of these lands. */
  watches: z.object({ paths: z.array(z.string()), since: Timestamp }).nullable(),
  rejection_reason: z.string().nullable(),

  /** Tries used up by a crash or a lapsed lease: to run or, once it waits to land, to land. */
  lost_tries: z.int(),
  /** Since when its finished work has waited to land. */
  landing_since: Timestamp.nullable(),
  /** How often a conflict or a failed verify has sent it back to its agent. */
  send_backs: z.int(),
  /** A person has let this attempt's work change the plan or the manifest. */
  may_change_rules: z.boolean(),
  /** Its last landing. A job that is continued lands again. */
  landed: z.object({ attempt_number: z.int(), commit: z.string() }).nullable(),
  /** Pushes that lost attempts were about to make. A successor looks for them on the remote. */
  unconfirmed_pushes: z.array(Push.extend({ attempt_number: z.int() })),
});
export type JobRow = z.infer<typeof JobRow>;

export function newJobId(slug: string, randomHex: (digits: number) => string): string {
  return `${slug}-${randomHex(8)}`;
}

/** Nearest first. */
export function ancestorsOf(jobId: string): string[] {
  const parent = jobId.replace(/\.\d+$/, '');
  return parent === jobId ? [] : [parent, ...ancestorsOf(parent)];
}

/** Where a job's texts and saved work are in the bucket. */
export function jobFolder(jobId: string): string {
  return `jobs/${jobId}`;
}
