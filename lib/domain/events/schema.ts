import { createHash } from 'node:crypto';
import { z } from 'zod';
import { Values } from '../flows/schema.ts';
import { Timestamp } from '../time.ts';

/** It is kept in a row, and given to a step in one variable. */
export const LARGEST_PAYLOAD_BYTES = 64 * 1024;

export const EventSource = z.enum([
  'github',
  'slack',
  'cron',
  'manual',
  'app',
  'app_link',
  'system',
  'runner',
  'chat',
  'auth',
]);

export const Evaluation = z.object({
  type: z.string().meta({ description: '`pipeline`, `workflow`, or `github` for a built-in one.' }),
  name: z.string(),
  matched: z.boolean(),
  reason: z.string().optional().meta({ description: 'Why it started nothing.' }),
  run_id: z.string().optional(),
  job_id: z.string().optional(),
});
export type Evaluation = z.infer<typeof Evaluation>;

export const Event = z
  .object({
    id: z.string(),
    project_id: z.string(),
    type: z.string(),
    source: EventSource,
    env_name: z.string().nullable(),
    ref_sha: z.string().nullable(),
    ref_branch: z.string().nullable(),
    actor_type: z.enum(['user', 'system', 'app']).nullable(),
    actor_id: z.string().nullable(),
    emitted_by: z.string().nullable().meta({ description: 'Who sent it, if it came by this API.' }),
    payload_json: Values.nullable(),
    dedupe_key: z.string().nullable(),
    depth: z.int().meta({ description: 'How many triggers in a row led to it.' }),
    origin_id: z
      .string()
      .nullable()
      .meta({ description: 'The event or run with which those began.' }),
    is_own: z.boolean().meta({ description: "It tells of Cirrata's own push or comment." }),
    is_foreign: z
      .boolean()
      .meta({ description: 'It comes from a pull request of a fork or a stranger.' }),
    job_id: z.string().nullable().meta({ description: 'The first job that it started.' }),
    trigger_match_count: z.int().nullable(),
    triggers_evaluated: z.array(Evaluation).nullable(),
    status: z.enum(['pending', 'processing', 'completed', 'failed']),
    processed_at: Timestamp.nullable(),
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'Event' });
export type Event = z.infer<typeof Event>;

export type EventFacts = Pick<Event, 'project_id' | 'type' | 'source'> & Partial<Event>;

/** The same key gives the same id, which is what makes a repeat find the first. */
export function eventIdOf(projectId: string, key: string): string {
  return `evt_${createHash('sha256').update(`${projectId}/${key}`).digest('hex').slice(0, 24)}`;
}

export function newEvent(id: string, facts: EventFacts, now: string): Event {
  return {
    id,
    env_name: null,
    ref_sha: null,
    ref_branch: null,
    actor_type: null,
    actor_id: null,
    emitted_by: null,
    payload_json: null,
    dedupe_key: null,
    depth: 0,
    origin_id: null,
    is_own: false,
    is_foreign: false,
    job_id: null,
    trigger_match_count: null,
    triggers_evaluated: null,
    status: 'pending',
    processed_at: null,
    created_at: now,
    updated_at: now,
    ...facts,
  };
}

export function withEvaluations<One extends Event>(
  event: One,
  added: Evaluation[],
  now: string,
): One {
  const all = [...(event.triggers_evaluated ?? []), ...added];
  const matches = all.filter(({ matched }) => matched);
  return {
    ...event,
    triggers_evaluated: all,
    trigger_match_count: matches.length,
    job_id: matches[0]?.job_id ?? null,
    updated_at: now,
  };
}

/** What these keys lead to in a payload. */
export function valueAt(value: unknown, [key, ...rest]: string[]): unknown {
  if (key === undefined) return value;
  const isThere = typeof value === 'object' && value !== null && Object.hasOwn(value, key);
  return isThere ? valueAt(Reflect.get(value, key), rest) : undefined;
}
