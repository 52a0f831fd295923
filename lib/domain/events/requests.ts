import { z } from 'zod';
import { FlowName } from '../flows/kinds.ts';
import { Values } from '../flows/schema.ts';
import { Instant, Reference, singleLine } from '../input/fields.ts';
import { PageQuery } from '../input/paging.ts';
import { BranchName, CommitId } from '../repositories/names.ts';
import { Event, EventSource, LARGEST_PAYLOAD_BYTES } from './schema.ts';

/** DynamoDB nests 32 levels, and a row takes some of them. */
const DEEPEST_NESTING = 24;

export const EventType = z
  .string()
  .regex(
    /^(?=.{1,128}$)[\w-]+(\.[\w-]+)+$/,
    'must be words with dots between, such as app.invoice.created',
  );

/** Users' JSON, as a row can hold it. */
export function valuesUpTo(bytes: number): z.ZodType<Values, Values> {
  return Values.refine((values) => isStorable(values, DEEPEST_NESTING), {
    error: `must nest at most ${DEEPEST_NESTING} levels, and have no empty key, no key __proto__ or constructor, and no number beyond 2^53`,
    abort: true,
  }).refine(
    (values) => Buffer.byteLength(JSON.stringify(values)) <= bytes,
    `must be at most ${bytes / 1024} KB`,
  );
}

function isStorable(value: unknown, levels: number): boolean {
  if (typeof value === 'number') {
    return value === 0 || (Math.abs(value) <= Number.MAX_SAFE_INTEGER && Math.abs(value) > 1e-130);
  }
  if (typeof value !== 'object' || value === null) return true;
  const isSound = ([key, inner]: [string, unknown]): boolean =>
    !['', '__proto__', 'constructor'].includes(key) && isStorable(inner, levels - 1);
  return levels > 0 && Object.entries(value).every(isSound);
}

export const Payload = valuesUpTo(LARGEST_PAYLOAD_BYTES);

export const EmitEvent = z
  .strictObject({
    type: EventType.refine(
      (type) => !/^(system|cron)\./.test(type),
      'system.* and cron.* are not supported here, since only Cirrata sends those',
    ),
    source: EventSource,
    env_name: FlowName.nullish(),
    ref_sha: CommitId.nullish(),
    ref_branch: BranchName.nullish(),
    actor_type: Event.shape.actor_type.optional(),
    actor_id: singleLine(200).nullish(),
    payload_json: Payload.nullish(),
    payload: Payload.nullish(),
    dedupe_key: singleLine(200).nullish(),
  })
  .refine(({ payload, payload_json }) => !(payload && payload_json), {
    path: ['payload'],
    message: 'give either this or payload_json',
  });
export type EmitEvent = z.infer<typeof EmitEvent>;

/** The `detail` of an `app.*` event that is put on the bus. */
export const AppEventDetail = z.object({
  project_id: Reference,
  payload: Payload.nullish(),
  dedupe_key: singleLine(200).nullish(),
});

export const EventQuery = PageQuery.extend({
  type: singleLine(128)
    .regex(/^[^*]*\*?$/, 'may have * only at its end')
    .optional()
    .meta({ description: 'It may end in `*`.' }),
  source: EventSource.optional(),
  status: Event.shape.status.optional(),
  since: Instant.optional(),
});
export type EventQuery = z.infer<typeof EventQuery>;

export const OrgEventQuery = EventQuery.pick({ type: true, since: true, limit: true }).extend({
  cursor: z
    .string()
    .regex(/^[\dT:.Z-]{24}_[^\s]{1,200}$/, 'must be the next_cursor of an earlier page')
    .optional(),
});
export type OrgEventQuery = z.infer<typeof OrgEventQuery>;

export const OrgEventList = z.object({
  items: z.array(
    Event.pick({
      id: true,
      project_id: true,
      type: true,
      source: true,
      status: true,
      created_at: true,
    }).extend({ project_slug: z.string() }),
  ),
  pagination: z.object({
    limit: z.int(),
    has_more: z.boolean(),
    next_cursor: z.string().nullable(),
  }),
});
export type OrgEventList = z.infer<typeof OrgEventList>;
