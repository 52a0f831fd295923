import { z } from 'zod';

export const Role = z.enum(['owner', 'admin', 'member']);
export type Role = z.infer<typeof Role>;

/** Each permission that is held in an org or a project, with the lowest role that has it. */
const LOWEST_ROLE = {
  'orgs:read': 'member',
  'orgs:write': 'admin',
  'orgs:delete': 'owner',
  'orgs:invite': 'admin',
  'orgs:members:read': 'member',
  'orgs:members:write': 'admin',
  'projects:read': 'member',
  'projects:create': 'admin',
  'projects:write': 'admin',
  'projects:delete': 'admin',
  'projects:members:write': 'admin',
  'jobs:read': 'member',
  'jobs:write': 'member',
  'pipelines:read': 'member',
  'pipelines:write': 'member',
  'workflows:read': 'member',
  'workflows:write': 'member',
  'events:read': 'member',
  'events:write': 'member',
  'webhooks:read': 'admin',
  'webhooks:write': 'admin',
  'claims:write': 'member',
  'approvals:decide': 'member',
  'incidents:write': 'admin',
  'secrets:read': 'member',
  'secrets:write': 'admin',
  'secrets:export': 'admin',
  'budgets:read': 'member',
  'budgets:write': 'admin',
  'audit:read': 'admin',
  'access:read': 'admin',
  'access:write': 'admin',
  'orgfs:read': 'admin',
  'orgfs:write': 'admin',
  'orgfs:admin': 'admin',
  'orgdocs:read': 'admin',
  'orgdocs:write': 'admin',
  'orgdocs:admin': 'admin',
  'envdb:read': 'admin',
  'envdb:write': 'admin',
} as const satisfies Record<string, Role>;

export type Permission = keyof typeof LOWEST_ROLE;

export function isPermission(name: string): name is Permission {
  return Object.hasOwn(LOWEST_ROLE, name);
}

export const PERMISSIONS: Permission[] = Object.keys(LOWEST_ROLE).filter(isPermission);

export const Permission = z.enum(
  PERMISSIONS,
  'is not a permission; `cirrata auth permissions` lists them',
);

/** Over the whole deployment. Its administrators alone have these, and no role can name them. */
export type SystemPermission = 'system:read' | 'system:write';

export function isAtLeast(role: Role | null, other: Role): boolean {
  return role !== null && Role.options.indexOf(role) <= Role.options.indexOf(other);
}

export function permissionsOf(role: Role): Permission[] {
  return PERMISSIONS.filter((permission) => isAtLeast(role, LOWEST_ROLE[permission]));
}

/** In its own project. What it may write there is narrowed further, to its own children. */
export const JOB_PERMISSIONS: Permission[] = ['projects:read', 'jobs:read', 'jobs:write'];
