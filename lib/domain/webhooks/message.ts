/** What a receiver is sent of an event, and which events it is sent. */
import picomatch from 'picomatch';
import { z } from 'zod';
import { Event, valueAt } from '../events/schema.ts';

/** Only what never changes, so that every try has the same body. */
const Facts = Event.pick({
  id: true,
  project_id: true,
  source: true,
  env_name: true,
  ref_sha: true,
  ref_branch: true,
  actor_type: true,
  actor_id: true,
  emitted_by: true,
});

/** These keep a subscription's row small: the brain reads all of an org's for a batch of events. */
const MOST_GLOBS = 20;
const LARGEST_FILTER_BYTES = 2048;

/** Each further star multiplies the time that a match may take. */
const Glob = z
  .string()
  .regex(
    /^(?=[\w.*-]{1,128}$)[^*]*(\*[^*]*){0,3}$/,
    'must be an event type of at most 128 characters, with at most three * in it, such as system.job.*',
  );

export const EventGlobs = z
  .array(Glob)
  .min(1, 'must name at least one event type; * takes all')
  .max(MOST_GLOBS, `must have at most ${MOST_GLOBS} entries`);

const FIELDS = Object.keys(Facts.shape);
const Scalar = z.union([z.string(), z.int(), z.boolean(), z.null()]);
const Wanted = z.union(
  [Scalar, z.array(Scalar).min(1, 'must list at least one value')],
  'must be a text, a whole number, true, false, null or a list of those; no other is supported',
);

export const Filter = z
  .record(z.string(), Wanted)
  .refine(
    (filter) =>
      Object.keys(filter).every((key) => FIELDS.includes(key) || /^payload(\.[^.]+)+$/.test(key)),
    `only the keys ${FIELDS.join(', ')} and payload.<path> are supported`,
  )
  .refine(
    (filter) => Buffer.byteLength(JSON.stringify(filter)) <= LARGEST_FILTER_BYTES,
    `must be at most ${LARGEST_FILTER_BYTES / 1024} KB`,
  );
export type Filter = z.infer<typeof Filter>;

export interface Message {
  type: string;
  timestamp: string;
  data: Record<string, unknown>;
}

export function messageFor(event: Event): Message {
  const data = { ...Facts.parse(event), payload: event.payload_json };
  return { type: event.type, timestamp: event.created_at, data };
}

interface Interest {
  project_id: string | null;
  events: string[];
  filter: Filter;
}

/** For events of the subscription's own org. */
export function isWanted({ project_id, events, filter }: Interest, event: Event): boolean {
  if (project_id !== null && project_id !== event.project_id) return false;
  if (!picomatch.isMatch(event.type, events)) return false;
  const { data } = messageFor(event);
  return Object.entries(filter).every(([path, wanted]) => {
    const found = valueAt(data, path.split('.')) ?? null;
    return [wanted].flat().some((value) => value === found);
  });
}
