import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { FlowTriggers } from '../flows/schema.ts';

export async function cronWrites(
  _context: Context,
  _projectId: string,
  _flows: FlowTriggers[],
): Promise<Write[]> {
  return [];
}
