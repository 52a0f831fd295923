import { Conflict } from '../errors.ts';
import type { Policy } from './schema.ts';

/** With names and scopes of a usual length, all of these together fit the row. */
const LIMITS = [
  ['roles', 100],
  ['groups', 100],
  ['group members', 1000],
  ['bindings', 500],
] as const;

/** An item holds 400 KB. As JSON the policy is larger than it is there. */
const LARGEST_POLICY_KB = 350;

export type Counts = Record<(typeof LIMITS)[number][0], number>;

/** The first limit that is passed, as in "100 roles". */
export function excessIn(counts: Counts): string | null {
  const [what, most] = LIMITS.find(([name, limit]) => counts[name] > limit) ?? [];
  return what ? `${most} ${what}` : null;
}

export function requireRoom(policy: Policy): void {
  const excess = excessIn({
    roles: policy.roles.length,
    groups: policy.groups.length,
    'group members': policy.groups.flatMap(({ members }) => members).length,
    bindings: policy.bindings.length,
  });
  if (excess) throw new Conflict(`An org may have ${excess} in all. Remove some first.`);
  if (Buffer.byteLength(JSON.stringify(policy)) <= LARGEST_POLICY_KB * 1024) return;
  throw new Conflict(
    `An org's roles, groups and bindings may take ${LARGEST_POLICY_KB} KB in all. ` +
      'Remove some, or shorten their scopes and descriptions.',
  );
}
