import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { RateLimited } from '../errors.ts';
import { elapsed, HOUR, later, MINUTE, SECOND } from '../time.ts';
import type { Tally } from './tally.ts';

/**
 * An instance adds to the shared count each time that it has seen this part of the limit. So light
 * use costs no write, and a caller gets past the limit by that much for each instance at most.
 */
const SHARED_EVERY = 1 / 20;

const counts = new RowType({
  name: 'requestcount',
  schema: z.object({
    subject: z.string(),
    minute: z.string(),
    count: z.int(),
    [EXPIRY_FIELD]: z.int(),
  }),
  key: { partition: ['subject'], sort: ['minute'] },
});

/** Counts one request, and throws `RateLimited` if it is one too many for this minute. */
export async function throttle(context: Context, subject: string, limit: number): Promise<void> {
  const now = context.now();
  const minute = new Date(Math.floor(Date.parse(now) / MINUTE) * MINUTE).toISOString();
  const tally = tallyOf(context, subject, minute);
  if (tally.shared + tally.unshared >= limit) {
    const seconds = Math.ceil(elapsed(now, later(minute, MINUTE)) / SECOND);
    const isFirst = !tally.isRecorded;
    tally.isRecorded = true;
    throw new RateLimited(limit, seconds, isFirst);
  }
  tally.unshared++;
  if (tally.unshared >= limit * SHARED_EVERY) await share(context, { subject, minute }, tally);
}

function tallyOf({ memory }: Context, subject: string, minute: string): Tally {
  if (memory.requests?.minute !== minute) memory.requests = { minute, tallies: new Map() };
  const { tallies } = memory.requests;
  const tally = tallies.get(subject) ?? { shared: 0, unshared: 0, isRecorded: false };
  tallies.set(subject, tally);
  return tally;
}

async function share(
  { table }: Context,
  key: { subject: string; minute: string },
  tally: Tally,
): Promise<void> {
  const count = tally.unshared;
  tally.shared += count;
  tally.unshared = 0;
  const row = { ...key, count, [EXPIRY_FIELD]: (Date.parse(key.minute) + HOUR) / SECOND };
  await retryOnConflict(() => table.commit([counts.add(row, ['count'])]));
  const total = (await table.get(counts, key))?.count ?? 0;
  tally.shared = Math.max(tally.shared, total);
}
