import type { Context } from '../context.ts';
import { Conflict, InvalidInput, NotFound } from '../errors.ts';
import type { GroupView, MemberView } from './answers.ts';
import { names, subjectOf } from './bindings.ts';
import { changePolicy, readPolicy } from './change.ts';
import { directoryOf, findGroup, findPrincipal, findSubject, nameOf } from './directory.ts';
import { addGroup, addMember, amend } from './draft.ts';
import { type CreateGroup, GroupSlug, type NamedPrincipal, type UpdateGroup } from './requests.ts';
import type { Group, Policy } from './schema.ts';

interface GroupPath {
  org_id: string;
  group_id: string;
}

function view({ org_id }: Policy, { members, ...group }: Group): GroupView {
  return { ...group, org_id, member_count: members.length };
}

function slugFrom(name: string): string {
  const letters = name.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const slug = GroupSlug.safeParse(letters.match(/[a-z\d]+/g)?.join('-'));
  if (slug.success) return slug.data;
  throw new InvalidInput('slug: none can be made from this name, so give one');
}

function requireFree({ groups }: Policy, slug: string): void {
  const namesake = groups.find((group) => group.slug === slug);
  if (namesake) throw new Conflict(`slug: ${namesake.id} has "${slug}". Choose another.`);
}

export function createGroup(
  context: Context,
  orgReference: string,
  { name, slug = slugFrom(name), description = null }: CreateGroup,
): Promise<GroupView> {
  return changePolicy(context, orgReference, (draft) => {
    requireFree(draft.policy, slug);
    return view(draft.policy, addGroup(draft, { name, slug, description }));
  });
}

export async function listGroups(context: Context, orgReference: string): Promise<GroupView[]> {
  const policy = await readPolicy(context, orgReference);
  return policy.groups.map((group) => view(policy, group));
}

export async function getGroup(context: Context, path: GroupPath): Promise<GroupView> {
  const policy = await readPolicy(context, path.org_id);
  return view(policy, findGroup(policy, path.group_id));
}

export function updateGroup(
  context: Context,
  path: GroupPath,
  request: UpdateGroup,
): Promise<GroupView> {
  return changePolicy(context, path.org_id, (draft) => {
    const group = findGroup(draft.policy, path.group_id);
    if (request.slug && request.slug !== group.slug) requireFree(draft.policy, request.slug);
    return view(draft.policy, amend(draft, group, request));
  });
}

export function deleteGroup(context: Context, path: GroupPath): Promise<void> {
  return changePolicy(context, path.org_id, ({ policy }) => {
    const { id } = findGroup(policy, path.group_id);
    policy.groups = policy.groups.filter((group) => group.id !== id);
    policy.bindings = policy.bindings.filter((binding) => !names(binding, { type: 'group', id }));
  });
}

export function addGroupMember(
  context: Context,
  path: GroupPath,
  { principal_type: type, principal_id: id }: NamedPrincipal,
): Promise<MemberView> {
  return changePolicy(context, path.org_id, (draft) => {
    const group = findGroup(draft.policy, path.group_id);
    const found = findPrincipal(draft.directory, { type, id }, 'principal_id');
    return { ...addMember(draft, group, found), group_id: group.id, principal_name: found.name };
  });
}

export async function listGroupMembers(context: Context, path: GroupPath): Promise<MemberView[]> {
  const policy = await readPolicy(context, path.org_id);
  const group = findGroup(policy, path.group_id);
  const directory = await directoryOf(context, policy.org_id);
  return group.members.map((member) => ({
    ...member,
    group_id: group.id,
    principal_name: nameOf(directory, policy, subjectOf(member)),
  }));
}

export function removeGroupMember(
  context: Context,
  path: GroupPath & NamedPrincipal,
): Promise<void> {
  return changePolicy(context, path.org_id, ({ policy, directory }) => {
    const group = findGroup(policy, path.group_id);
    const subject = findSubject(directory, policy, subjectOf(path));
    if (!group.members.some((member) => names(member, subject))) {
      throw new NotFound(`principal_id: "${path.principal_id}" is not in the group ${group.slug}.`);
    }
    group.members = group.members.filter((member) => !names(member, subject));
  });
}
