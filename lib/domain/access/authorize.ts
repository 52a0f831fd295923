import { actorOf, type Context } from '../context.ts';
import { Forbidden } from '../errors.ts';
import { ancestorsOf } from '../jobs/schema.ts';
import type { Lookup } from '../orgs/store.ts';
import { type Actor, type Place, requireAccount, requirePermission } from './actor.ts';
import { isPermission, type Permission, type SystemPermission } from './permissions.ts';
import { type IdField, LOCATORS } from './places.ts';

/** What a route asks of its caller. */
export interface Requirement {
  permission: Permission | SystemPermission;
  /** Fields of the query or the body that say where it acts. Ids in its path always do. */
  on?: IdField[];
  /** With no place named, it shows each caller their own part. Other routes then act on all. */
  isFiltered?: boolean;
  /** A job may use it to change itself and its descendants. With other routes a job only reads. */
  isForJobs?: boolean;
  /** It also serves for what has been deleted. */
  includesDeleted?: boolean;
}

export interface Asked {
  ids: [IdField, string][];
  /** The user whose own things the path names. */
  user_id: string | undefined;
  isRead: boolean;
  lookup: Lookup;
}

export async function locate(context: Context, { ids, lookup }: Asked): Promise<Place[]> {
  const places: Place[] = [];
  for (const [field, id] of ids) places.push(await LOCATORS[field](context, id, lookup));
  return places;
}

/** Throws unless the caller has the permission in every place that the request names. */
export function authorize(
  context: Context,
  { permission, isFiltered, isForJobs }: Requirement,
  asked: Asked,
  places: Place[],
): void {
  const actor = actorOf(context);
  if (actor.is_admin) return;
  if (!isPermission(permission)) throw forAdministrators();
  for (const place of places) requirePermission(actor, permission, place);
  if (actor.type === 'job' && !asked.isRead) requireOwnFamily(actor, isForJobs, asked);
  if (places.length > 0 || isFiltered) return;
  if (asked.user_id === undefined) throw forAdministrators();
  requireAccount(actor, asked.user_id);
}

function forAdministrators(): Forbidden {
  return new Forbidden('This concerns the whole deployment, and is for its administrators.');
}

function requireOwnFamily(actor: Actor, isForJobs: boolean | undefined, { ids }: Asked): void {
  const named = ids.filter(([field]) => field === 'job_id').map(([, id]) => id);
  if (isForJobs && named.every((id) => [id, ...ancestorsOf(id)].includes(actor.id))) return;
  throw new Forbidden("A job's token may only make children, change them, and wait for others.");
}
