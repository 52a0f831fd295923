import type { Stored } from '../../aws/row-type.ts';
import type { ArmRow } from '../arms/schema.ts';
import type { AttemptKey, Lease } from '../work/schema.ts';
import type { Actor } from './actor.ts';

export type Caller =
  | { type: 'actor'; actor: Actor }
  | { type: 'arm'; arm: Stored<ArmRow> }
  | { type: 'job'; lease: Stored<Lease> }
  /** An attempt whose lease has ended. */
  | { type: 'former job'; attempt: AttemptKey };

/** Who holds each permission of the routes under /internal. No person does. */
const HOLDERS = {
  'arm:serve': ['arm'],
  'lease:hold': ['job'],
  'work:save': ['job', 'former job'],
} as const satisfies Record<string, Caller['type'][]>;

export type ArmPermission = keyof typeof HOLDERS;

export type HolderOf<Held extends ArmPermission> = Extract<
  Caller,
  { type: (typeof HOLDERS)[Held][number] }
>;

export function holds<Held extends ArmPermission>(
  caller: Caller,
  permission: Held,
): caller is HolderOf<Held> {
  return HOLDERS[permission].some((type) => type === caller.type);
}
