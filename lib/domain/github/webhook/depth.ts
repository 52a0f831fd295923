import { readConfig } from '../../config/store.ts';
import type { Context } from '../../context.ts';
import { jobs } from '../../jobs/store.ts';
import { JOB_TRAILER } from '../marks.ts';
import type { Happening } from './payloads.ts';

const TRAILER = new RegExp(`^${JOB_TRAILER}: ([\\w.-]{1,128})$`, 'gm');

/**
 * A chain of triggers may lead through GitHub: a remedy pushes, its checks fail, and that starts the
 * remedy. So Cirrata's own event goes on from the depth of its job. If it names none, it is taken
 * for the last link.
 */
export async function depthOfOwn(
  context: Context,
  projectId: string,
  { name, payload }: Happening,
): Promise<number> {
  const message = name === 'push' ? (payload.head_commit?.message ?? '') : '';
  const id = [...message.matchAll(TRAILER)].at(-1)?.[1];
  const job = id ? await context.table.get(jobs, { id }) : null;
  if (job?.project_id === projectId) return job.chain?.depth ?? 0;
  return Math.max(0, (await readConfig(context)).triggers.max_depth - 1);
}
