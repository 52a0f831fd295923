import { createHash } from 'node:crypto';
import ipaddr from 'ipaddr.js';
import type { Actor } from '../access/actor.ts';

/** Twenty a second: five people who each follow a job's log as fast as the CLI does. */
export const DEFAULT_REQUESTS_PER_MINUTE = 1200;
/** A sign-in takes two or three, and a whole office may be behind one address. */
export const DEFAULT_SIGN_INS_PER_MINUTE = 120;

/** Whoever has one IPv6 address has a whole /64. */
export function networkOf(address: string): string {
  if (!ipaddr.isValid(address)) return address;
  const parsed = ipaddr.process(address);
  if (!(parsed instanceof ipaddr.IPv6)) return parsed.toString();
  return `${ipaddr.IPv6.networkAddressFromCIDR(`${parsed}/64`)}/64`;
}

/** Any org can get a limited token for any user, and must not use up their count elsewhere. */
export function subjectOf({ id, limits }: Pick<Actor, 'id' | 'limits'>): string {
  if (limits === null) return `caller/${id}`;
  const orgIds = [...new Set(limits.map(({ org_id }) => org_id))].toSorted();
  return `caller/${id}/${createHash('sha256').update(orgIds.join()).digest('base64url')}`;
}
