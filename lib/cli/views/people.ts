import { ADMIN_USER_ID } from '../../domain/access/actor.ts';
import type { Member } from '../../domain/members/schema.ts';
import type { Project } from '../../domain/projects/schema.ts';
import { SECOND } from '../../domain/time.ts';
import type { AuthStatus } from '../../domain/tokens/session-schema.ts';
import type { Memberships, User } from '../../domain/users/schema.ts';
import { fields, table } from '../terminal/table.ts';
import type { Line } from '../terminal/text.ts';
import { age, duration } from './time.ts';

/** A token's end, which the API gives in seconds since the epoch or as a timestamp. */
export function expiry(end: number | string): string {
  const date = new Date(typeof end === 'number' ? end * SECOND : end);
  return `${date.toISOString()} (in ${duration(date.getTime() - Date.now())})`;
}

/** For `fields`. `projects` gives names to the ids. */
export function callerFields(caller: AuthStatus, projects: Project[]): Record<string, string> {
  const { limits, expires_at, is_admin } = caller;
  const roles = rolesOf(caller, projects);
  const places = limits?.map(({ org_id, project_id }) => project_id ?? org_id) ?? [];
  return {
    You: callerName(caller),
    Administrator: is_admin ? 'yes, of the whole deployment' : '',
    Roles: roles || (caller.type === 'user' && !is_admin ? 'none yet: ask for an invite' : ''),
    Permissions: caller.type === 'user' ? '' : caller.permissions.join(', ') || 'none',
    'Counts only in': places.join(', '),
    Expires: expires_at === null ? '' : expiry(expires_at),
  };
}

function callerName({ type, user_id, email, org_id }: AuthStatus): string {
  if (user_id === ADMIN_USER_ID) return "the holder of the administrator's key";
  if (type === 'user') return `${email} (${user_id})`;
  if (type === 'job') return `the job ${user_id}`;
  return `the service account ${user_id}${org_id ? ` of ${org_id}` : ''}`;
}

function rolesOf({ memberships, project_memberships }: Memberships, projects: Project[]): string {
  const inOrgs = memberships.map((one) => `${one.role} of the org ${one.org_name} (${one.org_id})`);
  const inProjects = project_memberships.map(({ role, project_id }) => {
    const name = projects.find(({ id }) => id === project_id)?.name;
    return `${role} of the project ${name ? `${name} (${project_id})` : project_id}`;
  });
  return [...inOrgs, ...inProjects].join('\n');
}

export function memberTable(members: Member[]): Line[] {
  const rows = members.map((one) => [one.user_id, one.email, one.role, one.display_name ?? '-']);
  return table(['USER', 'EMAIL', 'ROLE', 'NAME'], rows);
}

export function userTable(users: User[]): Line[] {
  const rows = users.map((user) => [
    user.id,
    user.email,
    user.is_admin ? 'yes' : 'no',
    lastSignIn(user),
    user.memberships.map(({ org_slug, role }) => `${org_slug} (${role})`).join(', ') || '-',
  ]);
  return table(['USER', 'EMAIL', 'ADMINISTRATOR', 'SIGNED IN', 'ORGS'], rows);
}

export function userDetails(user: User, projects: Project[]): Line[] {
  return fields({
    User: user.id,
    Email: user.email,
    Name: user.display_name,
    Administrator: user.is_admin ? 'yes' : 'no',
    Roles: rolesOf(user, projects),
    'Signed in': lastSignIn(user),
    Created: user.created_at,
  });
}

function lastSignIn({ last_sign_in_at }: User): string {
  return last_sign_in_at === null ? 'never' : `${age(last_sign_in_at)} ago`;
}
