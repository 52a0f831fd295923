import type { Context } from '../../context.ts';
import type { Performer } from '../../errands/outcome.ts';
import type { Errand } from '../../errands/store.ts';
import type { RunRow } from '../../runs/schema.ts';

export function commitStatusErrands(_context: Context, _run: RunRow): Errand[] {
  return [];
}

export const reportCommitStatus: Performer = async () => ({ isDone: true });
