/** What the routes under /orgs/{org_id}/access take. */
import { z } from 'zod';
import { PERMISSIONS, Permission, Role } from '../access/permissions.ts';
import { Reference, singleLine } from '../input/fields.ts';
import { ResourceType, resourceTypeOf } from './areas.ts';
import { PrincipalType, RoleScope, SubjectType } from './schema.ts';
import { ScopeInput } from './scope-input.ts';

export const LONGEST_NAME = 100;
/** S3's limit for a key. */
const LONGEST_RESOURCE = 1024;

export const NAME_RULE = `must be at most ${LONGEST_NAME} lower-case letters, digits, _ and -`;

/** A role's name or a group's slug. An id has this form too. */
export const Handle = z
  .string(NAME_RULE)
  .max(LONGEST_NAME, NAME_RULE)
  .regex(/^[a-z\d][a-z\d_-]*$/, `${NAME_RULE}, and start with a letter or a digit`);

export const GroupSlug = Handle.refine(
  (name) => !/^(?:role|grp)_[\da-f]{20}$/.test(name),
  'must not look like an id',
);
export const RoleName = GroupSlug.refine(
  (name) => !Role.safeParse(name).success,
  'is the name of a built-in role; choose another',
);

export const GroupName = singleLine(LONGEST_NAME);
export const Description = singleLine(500).nullish();
export const SubjectName = singleLine(254).meta({
  description: "An id, a user's email address, a service principal's name or a group's slug.",
});

export const CreateRole = z.strictObject({
  name: RoleName,
  scope: RoleScope.default('org').meta({
    description: 'With project, it is bound in projects only.',
  }),
  permissions: z
    .array(Permission, 'must be a list of permissions, such as [jobs:read]')
    .min(1, 'must name at least one permission')
    .max(2 * PERMISSIONS.length, 'must name each permission once'),
  description: Description,
});
export type CreateRole = z.infer<typeof CreateRole>;

export const UpdateRole = CreateRole.pick({ permissions: true, description: true }).partial();
export type UpdateRole = z.infer<typeof UpdateRole>;

export const CreateGroup = z.strictObject({
  name: GroupName,
  slug: GroupSlug.optional(),
  description: Description,
});
export type CreateGroup = z.infer<typeof CreateGroup>;

export const UpdateGroup = CreateGroup.partial();
export type UpdateGroup = z.infer<typeof UpdateGroup>;

export const NamedPrincipal = z.strictObject({
  principal_type: PrincipalType,
  principal_id: SubjectName,
});
export type NamedPrincipal = z.infer<typeof NamedPrincipal>;

export const NamedSubject = NamedPrincipal.extend({ principal_type: SubjectType });
export type NamedSubject = z.infer<typeof NamedSubject>;

export const CreateBinding = NamedSubject.extend({
  role_name: Handle,
  project_id: Reference.nullish(),
  scope_json: ScopeInput.nullish(),
});
export type CreateBinding = z.infer<typeof CreateBinding>;

export const BindingFilter = NamedSubject.extend({ project_id: Reference }).partial();
export type BindingFilter = z.infer<typeof BindingFilter>;

export const ResourceAction = z.enum(['read', 'write', 'admin']);

/** With no principal, it is about the caller. */
export const Question = BindingFilter.extend({
  permission: Permission,
  resource_id: z
    .string()
    .max(LONGEST_RESOURCE, `must be at most ${LONGEST_RESOURCE} characters`)
    .optional()
    .meta({ description: 'A path, a schema, or schema.table.' }),
  resource_type: ResourceType.optional(),
  action: ResourceAction.optional(),
}).superRefine((question, context) => {
  const { permission, resource_id, resource_type, action } = question;
  const refuse = (field: keyof typeof question, message: string): void =>
    context.addIssue({ code: 'custom', path: [field], message });
  const type = resourceTypeOf(permission);
  if (question.principal_type && !question.principal_id) refuse('principal_id', 'is required');
  if (resource_id !== undefined && type === null) {
    refuse('resource_id', 'goes only with a permission on orgfs, orgdocs or envdb');
  }
  const disagrees = `does not agree with ${permission}; leave it out`;
  if (resource_type && resource_type !== type) refuse('resource_type', disagrees);
  if (action && !permission.endsWith(`:${action}`)) refuse('action', disagrees);
});
export type Question = z.infer<typeof Question>;
