import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import { DAY, SECOND } from '../time.ts';
import { Event } from './schema.ts';

/** Also how long a repeat is known as one. GitHub offers to redeliver for 3 days. */
const KEPT_MS = 30 * DAY;

const EventRow = Event.extend({ [EXPIRY_FIELD]: z.int() });
export type EventRow = z.infer<typeof EventRow>;

export const events = new RowType({
  name: 'eventrecord',
  schema: EventRow,
  key: { partition: ['project_id', 'id'], sort: [] },
  indexes: { gsi1: { partition: ['project_id'], sort: ['created_at', 'id'] } },
});

export function eventRow(event: Event): EventRow {
  return { ...event, [EXPIRY_FIELD]: Math.ceil((Date.parse(event.created_at) + KEPT_MS) / SECOND) };
}
