/** The rule for one file, document, schema or table. */
import { type Actor, type Grant, grantsAt, type Place } from '../access/actor.ts';
import type { Permission } from '../access/permissions.ts';
import { type Area, areasOpened, contains, resourceArea, resourceTypeOf } from './areas.ts';

export function opens(grant: Grant, permission: Permission, area: Area): boolean {
  return (
    grant.permissions.includes(permission) &&
    areasOpened(grant.scope, permission).some((opened) => contains(opened, area))
  );
}

export function mayThroughout(
  actor: Actor,
  permission: Permission,
  place: Place,
  area: Area,
): boolean {
  return actor.is_admin || grantsAt(actor, place).some((grant) => opens(grant, permission, area));
}

/**
 * `resource` is a path as it will be used, already decoded, or else `schema` or `schema.table`.
 * One that is not plain is closed to all, administrators too.
 */
export function mayOn(
  actor: Actor,
  permission: Permission,
  place: Place,
  resource: string,
): boolean {
  const type = resourceTypeOf(permission);
  const area = type && resourceArea(type, resource);
  return area !== null && mayThroughout(actor, permission, place, area);
}
