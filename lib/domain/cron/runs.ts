import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { FlowTriggers } from '../flows/schema.ts';
import type { RunRow } from '../runs/schema.ts';

export async function cronObstacle(
  _context: Context,
  _projectId: string,
  _flow: FlowTriggers,
): Promise<string | null> {
  return null;
}

export async function cronStartWrites(_context: Context, _run: RunRow): Promise<Write[]> {
  return [];
}

export async function cronEndWrites(_context: Context, _run: RunRow): Promise<Write[]> {
  return [];
}
