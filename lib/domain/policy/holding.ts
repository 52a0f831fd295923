import { type Actor, type Grant, grantsAt } from '../access/actor.ts';
import { Forbidden } from '../errors.ts';

/** Nobody can grant what they don't hold. */
export function requireHeld(actor: Actor, grant: Grant): void {
  if (actor.is_admin) return;
  const own = grantsAt(actor, grant).filter(({ scope }) => scope === null);
  const lacking = grant.permissions.find(
    (one) => !own.some((held) => held.permissions.includes(one)),
  );
  if (lacking) throw new Forbidden(`You can't grant ${lacking}, since you don't hold it there.`);
}
