/** What the routes under /orgs/{org_id}/access give. */
import { z } from 'zod';
import { Permission, Role } from '../access/permissions.ts';
import { ResourceType } from './areas.ts';
import { ResourceAction } from './requests.ts';
import { Binding, CustomRole, Group, GroupMember, ResourceScope, SubjectType } from './schema.ts';

export const RoleView = CustomRole.extend({ org_id: z.string() }).meta({ id: 'AccessRole' });
export type RoleView = z.infer<typeof RoleView>;

export const GroupView = Group.omit({ members: true })
  .extend({ org_id: z.string(), member_count: z.int() })
  .meta({ id: 'AccessGroup' });
export type GroupView = z.infer<typeof GroupView>;

const principal_name = z.string().meta({ description: 'An email address, a name or a slug.' });

export const MemberView = GroupMember.extend({ group_id: z.string(), principal_name }).meta({
  id: 'AccessGroupMember',
});
export type MemberView = z.infer<typeof MemberView>;

export const BindingView = Binding.extend({ role_name: z.string(), principal_name }).meta({
  id: 'AccessBinding',
});
export type BindingView = z.infer<typeof BindingView>;

const ResourceVerdict = z.object({
  type: ResourceType,
  id: z.string(),
  action: ResourceAction,
  scope_required: z.boolean().meta({ description: 'Whether no grant opens all of this type.' }),
  scope_matched: z.boolean(),
});
export type ResourceVerdict = z.infer<typeof ResourceVerdict>;

export const Verdict = z.object({
  allowed: z.boolean(),
  source: z.string().meta({ description: 'The first grant that allows it, or `none`.' }),
  resource: ResourceVerdict.optional(),
});
export type Verdict = z.infer<typeof Verdict>;

const WeighedGrant = z.object({
  source: z.string(),
  role: z.string().optional(),
  project_id: z.string().nullable(),
  permissions: z.array(Permission),
  has_permission: z.boolean(),
  scope_json: ResourceScope.nullable(),
  scope_match: z.boolean().optional(),
  scope_reason: z.string().optional(),
});
export type WeighedGrant = z.infer<typeof WeighedGrant>;

export const Explanation = Verdict.extend({
  permission: Permission,
  result: z.enum(['ALLOWED', 'DENIED']),
  grants: z.array(WeighedGrant).meta({ description: 'Those that count in the place asked about.' }),
  missing_reason: z.string().optional(),
});
export type Explanation = z.infer<typeof Explanation>;

const Texts = z.array(z.string());
const Prefixes = z.object({ allow_prefixes: Texts, read_only_prefixes: Texts });

export const PrincipalAccess = z.object({
  org_id: z.string(),
  principal_type: SubjectType,
  principal_id: z.string(),
  base: z.object({
    org_role: Role.nullable(),
    project_roles: z.array(z.object({ project_id: z.string(), role: Role })),
    token_scopes: z.array(Permission),
  }),
  groups: z.array(Group.pick({ id: true, slug: true, name: true })),
  direct_bindings: z.array(BindingView),
  effective_bindings: z.array(
    z.object({
      ...BindingView.shape,
      role_permissions: z.array(Permission),
      matched_via: z.enum(['direct', 'group']),
      matched_group_id: z.string().nullable(),
      matched_group_slug: z.string().nullable(),
    }),
  ),
  effective_permissions: z.array(Permission).meta({ description: 'Held anywhere in the org.' }),
  effective_scopes: z
    .object({
      orgfs: Prefixes,
      orgdocs: Prefixes,
      envdb: z.object({ schemas: Texts, tables: Texts }),
    })
    .meta({ description: 'What at least one grant opens.' }),
});
export type PrincipalAccess = z.infer<typeof PrincipalAccess>;

const Change = z.object({
  action: z.enum(['create', 'update', 'delete']),
  kind: z.enum(['role', 'group', 'group_member', 'binding']),
  target: z.string().meta({ description: "The role's name, the group's slug, or a subject's id." }),
  text: z.string(),
});
export type Change = z.infer<typeof Change>;

export const AccessPlan = z
  .object({
    changes: z.array(Change),
    undeclared: z.array(Change).meta({ description: 'What `prune` would do besides.' }),
    digest: z.string().meta({ description: 'Stands for these changes, in a request to sync.' }),
  })
  .meta({ id: 'AccessPlan' });
export type AccessPlan = z.infer<typeof AccessPlan>;
