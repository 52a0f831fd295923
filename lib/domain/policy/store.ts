import { RowType, type Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { withoutPrincipal } from './bindings.ts';
import { Policy, type Principal } from './schema.ts';

export const policies = new RowType({
  name: 'policy',
  schema: Policy,
  key: { partition: ['org_id'], sort: [] },
});

export function emptyPolicy(org_id: string): Policy {
  return { org_id, roles: [], groups: [], bindings: [] };
}

export async function policyOf(context: Context, org_id: string): Promise<Policy> {
  const stored = await context.table.get(policies, { org_id });
  return stored ?? emptyPolicy(org_id);
}

/** For one who leaves the org, so that nothing of theirs is waiting if they come back. */
export async function forgetSubjectWrites(
  context: Context,
  org_id: string,
  principal: Principal,
): Promise<Write[]> {
  const stored = await context.table.get(policies, { org_id });
  if (!stored) return [policies.absent({ org_id })];
  return [policies.replace({ ...withoutPrincipal(stored, principal), rev: stored.rev })];
}
