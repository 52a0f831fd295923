import { createHash } from 'node:crypto';
import { z } from 'zod';
import { Event } from '../events/schema.ts';
import { FlowKind } from '../flows/kinds.ts';
import { Action, Step, Values } from '../flows/schema.ts';
import { Timestamp } from '../time.ts';
import { RUN_ID_PREFIX } from './link.ts';

export const RunStatus = z.enum([
  'pending',
  'running',
  'succeeded',
  'failed',
  'cancelled',
  'awaiting_approval',
]);
export type RunStatus = z.infer<typeof RunStatus>;

/** A script or a prompt is in its job. */
export const RunStep = Step.pick({
  name: true,
  depends_on: true,
  needs_approval: true,
  condition: true,
}).extend({
  job_id: z.string(),
  type: z.enum(['script', 'agent', 'action']),
  action: Action.nullable(),
  /** Its git policy names no commit, so it starts from the run's, or from an earlier step's work. */
  follows_run: z.boolean(),
});
export type RunStep = z.infer<typeof RunStep>;

export const RunFields = z.object({
  id: z.string(),
  project_id: z.string(),
  kind: FlowKind,
  /** Its own job, whose children are the steps. */
  job_id: z.string(),
  env_name: z.string().nullable(),
  /** The branch, tag or commit that was asked for. */
  ref: z.string().nullable(),
  /** Null until a step has found out what `ref` is. */
  git_sha: z.string().nullable(),
  manifest_hash: z.string().nullable(),
  inputs: Values,
  dedupe_key: z.string().nullable(),
  requested_by: z.string().nullable(),
  status: RunStatus,
  started_at: Timestamp.nullable(),
  completed_at: Timestamp.nullable(),
  error_message: z.string().nullable(),
  created_at: Timestamp,
  updated_at: Timestamp,
});

export const RunRow = RunFields.extend({
  name: z.string(),
  steps: z.array(RunStep),
  /** Why none of it starts without a person. */
  approval_reason: z.string().nullable(),
  /** What triggered it. An event's own record expires. */
  event: Event.pick({
    id: true,
    type: true,
    ref_branch: true,
    payload_json: true,
    emitted_by: true,
    is_foreign: true,
  }).nullable(),
});
export type RunRow = z.infer<typeof RunRow>;

export function runIdOf(projectId: string, key: string): string {
  return (
    RUN_ID_PREFIX + createHash('sha256').update(`${projectId}/${key}`).digest('hex').slice(0, 20)
  );
}

export function hasEnded(status: RunStatus): boolean {
  return ['succeeded', 'failed', 'cancelled'].includes(status);
}
