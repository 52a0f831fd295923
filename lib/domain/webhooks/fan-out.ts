import type { Context } from '../context.ts';
import type { Change } from '../errands/store.ts';
import type { Event } from '../events/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';

export type FanOut = (event: Event) => Change;

export async function fanOutFor(_context: Context, _project: ProjectRow): Promise<FanOut> {
  return () => ({ writes: [], errands: [] });
}
