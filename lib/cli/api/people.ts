/** Who the caller is, and which user an email address stands for. */
import type { ApiClient } from '../../client/api-client.ts';
import type { Permission } from '../../domain/access/permissions.ts';
import { Reference } from '../../domain/input/fields.ts';
import type { Member } from '../../domain/members/schema.ts';
import type { AuthStatus } from '../../domain/tokens/session-schema.ts';
import { Email, type User } from '../../domain/users/schema.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import { allProjects } from './find.ts';
import { readAll } from './pages.ts';

export const PERSON_HELP = 'an email address or a user id';

export type Person = { email: string } | { user_id: string };
export type Place = { org_id: string } | { project_id: string };

/** `name` is the flag or the argument to blame. */
export function personFrom(name: string, text: string): Person {
  if (text.includes('@')) return { email: checked(name, Email, text) };
  return { user_id: checked(name, Reference, text) };
}

/** The permissions are those held in the place. With none, those held anywhere. */
export async function readCaller(api: ApiClient, place?: Place): Promise<AuthStatus> {
  return (await api.auth.me.$get({ query: place ?? {} })).json();
}

/** So that nobody is asked to confirm what the server would then refuse. */
export async function requireMay(
  api: ApiClient,
  permission: Permission,
  place: Place,
): Promise<void> {
  if ((await readCaller(api, place)).permissions.includes(permission)) return;
  throw new Error(
    `This needs the permission ${permission}. \`cirrata auth permissions\` shows who has it.`,
  );
}

export function allUsers(api: ApiClient): Promise<User[]> {
  return readAll(async (query) => (await api.system.users.$get({ query })).json());
}

export async function membersOf(api: ApiClient, param: Place): Promise<Member[]> {
  const answer = await ('org_id' in param
    ? api.orgs[':org_id'].members.$get({ param })
    : api.projects[':project_id'].members.$get({ param }));
  return (await answer.json()).data;
}

/** An id is taken as it is. An address is looked for among the people that the caller can see. */
export async function findUserId(api: ApiClient, name: string, text: string): Promise<string> {
  const person = personFrom(name, text);
  if ('user_id' in person) return person.user_id;
  const { email } = person;
  const caller = await readCaller(api);
  if (caller.email === email) return caller.user_id;
  const id = caller.is_admin
    ? (await allUsers(api)).find((user) => user.email === email)?.id
    : (await findMember(api, await placesListedFor(api, caller), email))?.user_id;
  if (id) return id;
  throw new UsageError(`${name}: nobody that you can see has the address ${email}.`);
}

/** In the first of the places that has them. */
export async function findMember(
  api: ApiClient,
  places: Place[],
  email: string,
): Promise<Member | null> {
  for (const place of places) {
    const found = (await membersOf(api, place)).find((member) => member.email === email);
    if (found) return found;
  }
  return null;
}

export async function projectPlaces(api: ApiClient, org_id?: string): Promise<Place[]> {
  return (await allProjects(api, org_id)).map(({ id }) => ({ project_id: id }));
}

/** Those whose members the caller may list. */
async function placesListedFor(api: ApiClient, caller: AuthStatus): Promise<Place[]> {
  const orgs = caller.memberships.map(({ org_id }) => ({ org_id }));
  return [...orgs, ...(await projectPlaces(api))];
}
