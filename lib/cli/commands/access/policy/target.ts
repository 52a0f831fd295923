/** The flags that say where an `access` command acts, and on whom. */
import type { ApiClient } from '../../../../client/api-client.ts';
import { Handle, type NamedSubject, SubjectName } from '../../../../domain/policy/requests.ts';
import { findOrg, findProject } from '../../../api/find.ts';
import type { Cli } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checked } from '../../../input/checked.ts';

export const ORG = ['--org <org>', "the org's id, slug or name (default: the only one)"] as const;
export const PROJECT = [
  '--project <project>',
  "a project's id, slug or name (default: the whole org)",
] as const;
export const USER = ['--user <user>', "a member's email address or id"] as const;
export const SERVICE = ['--service-principal <name>', "a service principal's name or id"] as const;
export const GROUP = ['--group <group>', "a group's slug or id"] as const;

export interface Target {
  api: ApiClient;
  access: ApiClient['orgs'][':org_id']['access'];
  param: { org_id: string };
  project_id: string | undefined;
}

/** A project says which org is meant. */
export async function targetOf(
  cli: Cli,
  flags: { org?: string; project?: string },
): Promise<Target> {
  const api = await cli.connect();
  const project = flags.project === undefined ? undefined : await findProject(api, flags.project);
  const org_id =
    project && flags.org === undefined ? project.org_id : (await findOrg(api, flags.org)).id;
  return { api, access: api.orgs[':org_id'].access, param: { org_id }, project_id: project?.id };
}

interface SubjectFlags {
  user?: string;
  servicePrincipal?: string;
  group?: string;
}

export function subjectIn({ user, servicePrincipal, group }: SubjectFlags): NamedSubject | null {
  const flags = [
    ['--user', 'user', user],
    ['--service-principal', 'service_principal', servicePrincipal],
    ['--group', 'group', group],
  ] as const;
  const [first, second] = flags.filter(([, , value]) => value !== undefined);
  if (!first) return null;
  const [flag, principal_type, value] = first;
  if (second) throw new UsageError(`Give either ${flag} or ${second[0]}.`);
  return { principal_type, principal_id: checked(flag, SubjectName, value) };
}

export function requireSubject(flags: SubjectFlags): NamedSubject {
  const subject = subjectIn(flags);
  if (subject) return subject;
  throw new UsageError('Say whom it is for, with --user, --service-principal or --group.');
}

/** The client puts a parameter into the path as it is, and a name may hold a slash. */
export function inPath<Named extends NamedSubject>(subject: Named): Named {
  return { ...subject, principal_id: encodeURIComponent(subject.principal_id) };
}

export function handle(name: string): (text: string) => string {
  return (text) => checked(name, Handle, text);
}

export const GROUP_ARGUMENT = ['<group>', 'its slug or id', handle('group')] as const;

/** For what Eve takes both as an argument and as a flag. */
export function either(name: string, argument?: string, flag?: string): string | undefined {
  if (argument === undefined || flag === undefined) return argument ?? flag;
  throw new UsageError(`Give the ${name} once: as an argument, or with --${name}.`);
}
