/** The groups, roles and bindings of `.eve/access.yaml`. Each message says what to write. */
import { z } from 'zod';
import { Reference } from '../input/fields.ts';
import {
  CreateRole,
  Description,
  GroupName,
  GroupSlug,
  Handle,
  RoleName,
  SubjectName,
} from './requests.ts';
import { PrincipalType, SubjectType } from './schema.ts';
import { fieldsRule, ScopeInput } from './scope-input.ts';

const SUBJECT_RULE = fieldsRule('type and id, as in { type: user, id: name@example.com }');

/** YAML reads `2024` as a number, and a field with nothing after it as null. */
const Text = z.string('must be given as text; put a number in quotes');
const DeclaredSubject = z.strictObject(
  { type: SubjectType, id: Text.pipe(SubjectName) },
  SUBJECT_RULE,
);

const DeclaredGroup = z.strictObject(
  {
    name: Text.pipe(GroupName).nullish(),
    description: Description,
    members: z
      .array(
        z.strictObject({ ...DeclaredSubject.shape, type: PrincipalType }, SUBJECT_RULE),
        'must be a list, with a - before each member',
      )
      .nullish(),
  },
  fieldsRule('name, description or members'),
);

const DeclaredRole = z.strictObject(
  CreateRole.omit({ name: true }).shape,
  fieldsRule('scope and permissions'),
);

const DeclaredBinding = z.strictObject(
  {
    subject: DeclaredSubject,
    roles: z
      .array(Handle, "must be a list of the file's roles, such as [editor]")
      .min(1, 'must name at least one role'),
    project_id: Text.pipe(Reference).optional(),
    // Not null: a `scope:` whose lines were lost would open everything.
    scope: ScopeInput.optional(),
  },
  fieldsRule('subject and roles'),
);

function keyedBy(noun: string): { error: z.core.$ZodErrorMap } {
  return {
    error: (issue): string | undefined =>
      issue.code === 'invalid_key'
        ? issue.issues[0]?.message
        : `must have each ${noun} under its name, with no - before it`,
  };
}

export const Declarations = z.strictObject(
  {
    groups: z.record(GroupSlug, DeclaredGroup.nullable(), keyedBy('group')).nullish(),
    roles: z.record(RoleName, DeclaredRole, keyedBy('role')).nullish(),
    bindings: z.array(DeclaredBinding, 'must be a list, with a - before each binding').nullish(),
  },
  fieldsRule('groups, roles or bindings, indented below it'),
);
export type Declarations = z.infer<typeof Declarations>;
