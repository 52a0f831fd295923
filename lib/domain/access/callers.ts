import type { Stored } from '../../aws/row-type.ts';
import type { ArmRow } from '../arms/schema.ts';
import type { AttemptKey, Lease } from '../work/schema.ts';

/** The user that the administrator's key acts as. */
export const ADMIN_USER_ID = 'user_admin';

export type Caller =
  | { type: 'administrator' }
  | { type: 'arm'; arm: Stored<ArmRow> }
  | { type: 'job'; lease: Stored<Lease> }
  /** An attempt whose lease has ended. */
  | { type: 'former job'; attempt: AttemptKey };

/** Who holds each permission. A route declares exactly one. */
export const HOLDERS = {
  'orgs:read': ['administrator'],
  'orgs:write': ['administrator'],
  'projects:read': ['administrator'],
  'projects:write': ['administrator'],
  'jobs:read': ['administrator'],
  'jobs:write': ['administrator'],
  'claims:write': ['administrator'],
  'approvals:decide': ['administrator'],
  'secrets:read': ['administrator'],
  'secrets:write': ['administrator'],
  'secrets:export': ['administrator'],
  'incidents:write': ['administrator'],
  'system:read': ['administrator'],
  'system:write': ['administrator'],
  'budgets:read': ['administrator'],
  'budgets:write': ['administrator'],
  'arm:serve': ['arm'],
  'lease:hold': ['job'],
  'work:save': ['job', 'former job'],
} as const satisfies Record<string, Caller['type'][]>;

export type Permission = keyof typeof HOLDERS;

export type HolderOf<Held extends Permission> = Extract<
  Caller,
  { type: (typeof HOLDERS)[Held][number] }
>;

export function holds<Held extends Permission>(
  caller: Caller,
  permission: Held,
): caller is HolderOf<Held> {
  return HOLDERS[permission].some((type) => type === caller.type);
}
