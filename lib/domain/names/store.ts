import { createHash } from 'node:crypto';
import { z } from 'zod';
import { RowType, type Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';

/** A row per taken name. Written with its owner, it makes the name unique whatever its case. */
const names = new RowType({
  name: 'name',
  schema: z.object({ kind: z.string(), name: z.string(), within: z.string(), owner: z.string() }),
  key: { partition: ['kind', 'name'], sort: ['within'] },
});

export interface UniqueName {
  kind: 'org-name' | 'org-slug' | 'project-name' | 'project-slug' | 'principal-name' | 'email';
  name: string;
  /** The org or the user for whom it is unique, or `system`. */
  within: string;
}

/** Half of what a partition key may hold. Normalizing can make a name three times as long. */
const LONGEST_KEY_BYTES = 1024;

function folded(name: string): string {
  return name.normalize().toLowerCase();
}

export function isSameName(one: string, other: string): boolean {
  return folded(one) === folded(other);
}

function keyOf(unique: UniqueName): UniqueName {
  const name = folded(unique.name);
  if (Buffer.byteLength(name) <= LONGEST_KEY_BYTES) return { ...unique, name };
  return { ...unique, name: createHash('sha256').update(name).digest('hex') };
}

export function takeName(unique: UniqueName, owner: string): Write {
  return names.create({ ...keyOf(unique), owner });
}

export function freeName(unique: UniqueName): Write {
  return names.discard(keyOf(unique));
}

export function moveName(from: UniqueName, to: UniqueName, owner: string): Write[] {
  if (isSameName(from.name, to.name)) return [];
  return [freeName(from), takeName(to, owner)];
}

export async function ownerOf(context: Context, unique: UniqueName): Promise<string | null> {
  return (await context.table.get(names, keyOf(unique)))?.owner ?? null;
}

/** Who has this name, in any org. */
export async function ownersOf(
  context: Context,
  kind: UniqueName['kind'],
  name: string,
): Promise<string[]> {
  const rows = await context.table.list(names, { kind, name: folded(name) });
  return rows.map((row) => row.owner);
}
