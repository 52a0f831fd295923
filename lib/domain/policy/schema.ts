/** An org's custom roles, groups and bindings. */
import { z } from 'zod';
import { Permission } from '../access/permissions.ts';
import { Timestamp } from '../time.ts';

const Prefixes = z.object({
  allow_prefixes: z.array(z.string()).optional(),
  read_only_prefixes: z.array(z.string()).optional(),
});

export const ResourceScope = z.object({
  orgfs: Prefixes.optional(),
  orgdocs: Prefixes.optional(),
  envdb: z
    .object({ schemas: z.array(z.string()).optional(), tables: z.array(z.string()).optional() })
    .optional(),
});
export type ResourceScope = z.infer<typeof ResourceScope>;

export const PrincipalType = z.enum(
  ['user', 'service_principal'],
  'must be user or service_principal',
);
export const SubjectType = z.enum(
  [...PrincipalType.options, 'group'],
  'must be user, service_principal or group',
);

export interface Principal {
  type: z.infer<typeof PrincipalType>;
  id: string;
}

/** Whom a role can be bound to. */
export interface Subject {
  type: z.infer<typeof SubjectType>;
  id: string;
}

export const RoleScope = z.enum(['org', 'project'], 'must be org or project');

const Made = z.object({ id: z.string(), created_by: z.string().nullable(), created_at: Timestamp });
const Described = Made.extend({
  name: z.string(),
  description: z.string().nullable(),
  updated_at: Timestamp,
});

export const CustomRole = Described.extend({
  scope: RoleScope,
  permissions: z.array(Permission),
});
export type CustomRole = z.infer<typeof CustomRole>;

export const GroupMember = z.object({
  principal_type: PrincipalType,
  principal_id: z.string(),
  added_by: z.string().nullable(),
  created_at: Timestamp,
});
export type GroupMember = z.infer<typeof GroupMember>;

export const Group = Described.extend({ slug: z.string(), members: z.array(GroupMember) });
export type Group = z.infer<typeof Group>;

export const Binding = Made.extend({
  role_id: z.string(),
  principal_type: SubjectType,
  principal_id: z.string(),
  project_id: z.string().nullable(),
  scope_json: ResourceScope.nullable(),
});
export type Binding = z.infer<typeof Binding>;

/** It is one row: a request reads it at once, and a sync changes all of it or nothing. */
export const Policy = z.object({
  org_id: z.string(),
  roles: z.array(CustomRole),
  groups: z.array(Group),
  bindings: z.array(Binding),
});
export type Policy = z.infer<typeof Policy>;
