import { z } from 'zod';
import { RowType, type Stored } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { DAY, SECOND } from '../time.ts';
import { AccessRequest } from './schema.ts';

/** Anyone can make one, so none stays for good: this long to be decided, and again to be read. */
const KEPT_MS = 30 * DAY;

const AccessRequestRow = z.object({ ...AccessRequest.shape, [EXPIRY_FIELD]: z.int() });
export type AccessRequestRow = z.infer<typeof AccessRequestRow>;

export const accessRequests = new RowType({
  name: 'accessrequest',
  schema: AccessRequestRow,
  key: { partition: ['id'], sort: [] },
  indexes: { gsi1: { partition: ['status'], sort: ['created_at', 'id'] } },
});

export function keptFromNow(context: Context): Pick<AccessRequestRow, typeof EXPIRY_FIELD> {
  return { [EXPIRY_FIELD]: Math.ceil((Date.parse(context.now()) + KEPT_MS) / SECOND) };
}

/** The table may take days to delete a row that has expired. */
export function isKept(context: Context, row: AccessRequestRow): boolean {
  return row[EXPIRY_FIELD] * SECOND > Date.parse(context.now());
}

export async function requireAccessRequest(
  context: Context,
  id: string,
): Promise<Stored<AccessRequestRow>> {
  const row = await context.table.get(accessRequests, { id });
  if (row && isKept(context, row)) return row;
  throw new NotFound(`id: there is no access request "${id}". One lasts ${KEPT_MS / DAY} days.`);
}
