import { orgPlace, type Place } from '../access/actor.ts';

/** Each takes a write, and a transaction holds 100. */
const MOST_ORGS_TOLD = 20;

/** Whose audit logs get an entry: each org's, or with none or too many, the deployment's. */
export function placesToTell(orgIds: string[]): (Place | null)[] {
  const distinct = [...new Set(orgIds)];
  return distinct.length > 0 && distinct.length <= MOST_ORGS_TOLD ? distinct.map(orgPlace) : [null];
}
