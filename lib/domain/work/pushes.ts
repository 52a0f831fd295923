import { z } from 'zod';
import { RowType, type Write } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Push } from '../jobs/git-policy.ts';
import { DAY, SECOND } from '../time.ts';
import type { Lease } from './schema.ts';

/** A check may be run again on a commit long after its push. */
const KEPT_MS = 30 * DAY;

/** What arms have pushed, to know it when GitHub tells of it. A job can commit under any name. */
export const ownPushes = new RowType({
  name: 'ownpush',
  schema: z.object({
    project_id: z.string(),
    commit: z.string(),
    branch: z.string(),
    job_id: z.string().nullable(),
    [EXPIRY_FIELD]: z.int(),
  }),
  key: { partition: ['project_id', 'commit'], sort: ['branch'] },
});

export function ownPushWrite(
  { project_id, attempts }: Lease,
  { to: commit, branch }: Push,
  now: string,
): Write {
  const until = Math.ceil((Date.parse(now) + KEPT_MS) / SECOND);
  const job_id = attempts[0]?.job_id ?? null;
  return ownPushes.put({ project_id, commit, branch, job_id, [EXPIRY_FIELD]: until });
}
