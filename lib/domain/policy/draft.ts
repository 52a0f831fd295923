/** A policy while it is being changed. */
import { isDeepStrictEqual } from 'node:util';
import { PERMISSIONS, type Permission } from '../access/permissions.ts';
import type { Named } from './directory.ts';
import type { Binding, CustomRole, Group, GroupMember, Policy, Principal } from './schema.ts';

export interface Draft {
  /** A copy, to be changed in place. */
  policy: Policy;
  directory: Named[];
  by: string;
  now: string;
  newId(prefix: 'role' | 'grp' | 'bind'): string;
}

type Made = 'id' | 'created_by' | 'created_at' | 'updated_at';

/** Each once, and in one order, so that equal sets compare as equal. */
export function inOrder(permissions: Permission[]): Permission[] {
  return PERMISSIONS.filter((permission) => permissions.includes(permission));
}

export function addRole(
  { policy, by, now, newId }: Draft,
  fields: Omit<CustomRole, Made>,
): CustomRole {
  const role = { id: newId('role'), ...fields, created_by: by, created_at: now, updated_at: now };
  policy.roles.push(role);
  return role;
}

export function addGroup(
  { policy, by, now, newId }: Draft,
  fields: Omit<Group, Made | 'members'>,
): Group {
  const made = { created_by: by, created_at: now, updated_at: now };
  const group = { id: newId('grp'), ...fields, ...made, members: [] };
  policy.groups.push(group);
  return group;
}

export function addBinding(
  { policy, by, now, newId }: Draft,
  fields: Omit<Binding, Made>,
): Binding {
  const binding = { id: newId('bind'), ...fields, created_by: by, created_at: now };
  policy.bindings.push(binding);
  return binding;
}

/** Someone who is in it already stays as they are. */
export function addMember({ by, now }: Draft, group: Group, { type, id }: Principal): GroupMember {
  const present = group.members.find(({ principal_id }) => principal_id === id);
  if (present) return present;
  const member = { principal_type: type, principal_id: id, added_by: by, created_at: now };
  group.members.push(member);
  return member;
}

/** Sets the fields that are given, and `updated_at` if that changes any. */
export function amend<Item extends CustomRole | Group>(
  { now }: Draft,
  item: Item,
  fields: Partial<Item>,
): Item {
  const given = Object.fromEntries(Object.entries(fields).filter(([, one]) => one !== undefined));
  if (isDeepStrictEqual(item, { ...item, ...given })) return item;
  return Object.assign(item, given, { updated_at: now });
}
