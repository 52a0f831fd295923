/** Finds what a request names within one org. What is another org's is not there. */
import { projectPlace, sees } from '../access/actor.ts';
import { actorOf, type Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { Reference } from '../input/fields.ts';
import { membershipOf, membershipsByOrg } from '../members/store.ts';
import { isSameName, ownerOf } from '../names/store.ts';
import { PROJECT_ID_PREFIX, projects, slugsIn } from '../projects/store.ts';
import { principals } from '../service-principals/store.ts';
import type { CustomRole, Group, Policy, Principal, Subject } from './schema.ts';

/** A user's name here is their email address. */
export type Named = Principal & { name: string };

/** The org's members, those of a single project too, and its service principals. */
export async function directoryOf({ table }: Context, org_id: string): Promise<Named[]> {
  const [members, services] = await Promise.all([
    table.list(membershipsByOrg, { org_id }),
    table.list(principals, { org_id }),
  ]);
  return [
    ...members.map(({ user_id, email }): Named => ({ type: 'user', id: user_id, name: email })),
    ...services.map(({ id, name }): Named => ({ type: 'service_principal', id, name })),
  ];
}

/** Enough of it to find this one. An app may ask by id with each of its own requests. */
export async function directoryFor(
  context: Context,
  org_id: string,
  { type, id }: Subject,
): Promise<Named[]> {
  if (type === 'group') return [];
  if (Reference.safeParse(id).success) {
    const name =
      type === 'user'
        ? (await membershipOf(context, org_id, id))?.email
        : (await context.table.get(principals, { org_id, id }))?.name;
    if (name !== undefined) return [{ type, id, name }];
  }
  return await directoryOf(context, org_id);
}

export function findPrincipal(directory: Named[], wanted: Principal, field: string): Named {
  const ofType = directory.filter(({ type }) => type === wanted.type);
  const found =
    ofType.find(({ id }) => id === wanted.id) ??
    ofType.find(({ name }) => isSameName(name, wanted.id));
  if (found) return found;
  const [noun, remedy] =
    wanted.type === 'user'
      ? ['member', 'Check the address or id, or add them to the org first.']
      : ['service principal', 'Check the name or id, or create it first.'];
  throw new NotFound(`${field}: this org has no ${noun} "${wanted.id}". ${remedy}`);
}

export function findGroup(policy: Policy, reference: string, field = 'group_id'): Group {
  const group = policy.groups.find(({ id, slug }) => [id, slug].includes(reference));
  if (group) return group;
  throw new NotFound(
    `${field}: this org has no group "${reference}". \`cirrata access groups list\` shows them.`,
  );
}

export function findRole(policy: Policy, reference: string, field = 'role_id'): CustomRole {
  const role = policy.roles.find(({ id, name }) => [id, name].includes(reference));
  if (role) return role;
  throw new NotFound(
    `${field}: this org has no custom role "${reference}". ` +
      '`cirrata access roles list` shows them.',
  );
}

export function findSubject(
  directory: Named[],
  policy: Policy,
  { type, id }: Subject,
  field = 'principal_id',
): Subject {
  const found =
    type === 'group' ? findGroup(policy, id, field) : findPrincipal(directory, { type, id }, field);
  return { type, id: found.id };
}

export function nameOf(directory: Named[], policy: Policy, { type, id }: Subject): string {
  if (type === 'group') return policy.groups.find((group) => group.id === id)?.slug ?? id;
  return directory.find((one) => one.id === id)?.name ?? id;
}

/** By id or slug. Another org's gets the same answer also from a caller who is in both. */
export async function findProjectId(
  context: Context,
  org_id: string,
  reference: string,
  field = 'project_id',
): Promise<string> {
  const id = reference.startsWith(PROJECT_ID_PREFIX)
    ? reference
    : await ownerOf(context, { ...slugsIn(org_id), name: reference });
  const project = id === null ? null : await context.table.get(projects, { id });
  const isOurs = project?.org_id === org_id && !project.deleted;
  if (isOurs && sees(actorOf(context), projectPlace(project))) return project.id;
  throw new NotFound(
    `${field}: this org has no project "${reference}". \`cirrata project list\` shows them.`,
  );
}
