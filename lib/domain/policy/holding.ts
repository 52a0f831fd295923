/** Nobody can grant what they don't hold, or take it away. */
import { isDeepStrictEqual } from 'node:util';
import { type Actor, type Grant, may } from '../access/actor.ts';
import { Forbidden } from '../errors.ts';
import { areasOpened } from './areas.ts';
import { grantOf } from './bindings.ts';
import { mayThroughout } from './resources.ts';
import type { Policy } from './schema.ts';

export function requireHeld(actor: Actor, grant: Grant, verb = 'grant'): void {
  for (const permission of grant.permissions) {
    const refusal = `You can't ${verb} ${permission}, since you`;
    if (!may(actor, permission, grant)) throw new Forbidden(`${refusal} don't hold it there.`);
    const areas = areasOpened(grant.scope, permission);
    if (areas.every((area) => mayThroughout(actor, permission, grant, area))) continue;
    throw new Forbidden(`${refusal} hold it only in a narrower scope.`);
  }
}

/** It looks at the outcome, so that it covers every way of getting there. */
export function requireChangeHeld(actor: Actor, before: Policy, after: Policy): void {
  for (const grant of gained(before, after)) requireHeld(actor, grant);
  for (const grant of gained(after, before)) requireHeld(actor, grant, 'take away');
}

/** What each binding of `to` gives to someone, and did not in `from`. */
function gained(from: Policy, to: Policy): Grant[] {
  const joined = groupsJoined(from, to);
  return to.bindings.map((binding) => {
    const grant = grantOf(to, binding);
    const old = from.bindings.find(({ id }) => id === binding.id);
    if (!old || !isDeepStrictEqual(old, binding) || joined.has(binding.principal_id)) return grant;
    const had = grantOf(from, old).permissions;
    return { ...grant, permissions: grant.permissions.filter((one) => !had.includes(one)) };
  });
}

function groupsJoined(from: Policy, to: Policy): Set<string> {
  const joined = to.groups.filter(({ id, members }) => {
    const old = from.groups.find((group) => group.id === id)?.members ?? [];
    const oldIds = new Set(old.map(({ principal_id }) => principal_id));
    return members.some(({ principal_id }) => !oldIds.has(principal_id));
  });
  return new Set(joined.map(({ id }) => id));
}
