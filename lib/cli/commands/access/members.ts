import { type Command, Option } from '@commander-js/extra-typings';
import type { ApiClient } from '../../../client/api-client.ts';
import { Role } from '../../../domain/access/permissions.ts';
import type { Member, SetMember } from '../../../domain/members/schema.ts';
import { findOrg, PROJECT_HELP } from '../../api/find.ts';
import {
  findMember,
  membersOf,
  PERSON_HELP,
  type Person,
  type Place,
  personFrom,
  projectPlaces,
} from '../../api/people.ts';
import type { Cli, CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { choice } from '../../input/checked.ts';
import { memberTable } from '../../views/people.ts';
import { type NamedPlace, ORG, orgPlace, type PlaceFlags, projectPlace } from './place.ts';

const PROJECT = new Option('--project <project>', PROJECT_HELP);
const ROLE_HELP = 'their role (default: the one that they have, or member)';
const NEEDS_KEY =
  'Unless they sign in by browser or with a key that counts everywhere, give them one with ' +
  '`cirrata auth keys add --email`.';

export const orgMemberCommands: CommandGroup = (orgs, cli) => {
  const members = orgs.command('members').description("see and change an org's members");
  memberCommands(members, cli, ORG, (api, { org }) => orgPlace(api, org));

  members
    .command('search')
    .description('find members by the start of their email address or name')
    .argument('<text>')
    .addOption(ORG)
    .action(async (q, { org }) => {
      const api = await cli.connect();
      const request = { param: { org_id: (await findOrg(api, org)).id }, query: { q } };
      const { data } = await (await api.orgs[':org_id'].members.search.$get(request)).json();
      cli.show({ data }, memberTable(data));
    });

  members
    .command('revoke-tokens')
    .description("end the tokens that the org's admins have minted for someone")
    .argument('<person>', PERSON_HELP, (text) => personFrom('person', text))
    .addOption(ORG)
    .action(async (person, { org }) => {
      const api = await cli.connect();
      const { id: org_id, name } = await findOrg(api, org);
      const found = { place: { org_id }, name: `the org ${name}` };
      const user_id = 'email' in person ? await idAt(api, found, person.email) : person.user_id;
      await api.orgs[':org_id'].members[':user_id'].tokens.$delete({ param: { org_id, user_id } });
      cli.show({ user_id, revoked: true }, [`The tokens that ${name} minted for them have ended.`]);
    });

  orgs
    .command('leave')
    .description('leave an org, with the keys that it registered for you')
    .argument('<org>', 'its id, slug or name')
    .action(async (reference) => {
      const api = await cli.connect();
      const { id: org_id, name } = await findOrg(api, reference);
      await api.orgs[':org_id'].leave.$post({ param: { org_id } });
      cli.show({ org_id, left: true }, [`You have left ${name}.`]);
    });
};

export const projectMemberCommands: CommandGroup = (projects, cli) => {
  const members = projects
    .command('members')
    .description("see and change who has a role in one project, besides its org's members");
  memberCommands(members, cli, PROJECT, (api, { project }) => projectPlace(api, project));
};

function memberCommands(
  members: Command,
  cli: Cli,
  placeFlag: typeof ORG | typeof PROJECT,
  find: (api: ApiClient, flags: PlaceFlags) => Promise<NamedPlace>,
): void {
  members
    .command('list', { isDefault: true })
    .description('list them')
    .addOption(placeFlag)
    .action(async (flags) => {
      const api = await cli.connect();
      const data = await membersOf(api, (await find(api, flags)).place);
      cli.show({ data }, memberTable(data));
    });

  members
    .command('add')
    .description('add someone, or change their role')
    .argument('<person>', PERSON_HELP, (text) => personFrom('person', text))
    .addOption(choice('--role <role>', ROLE_HELP, Role.options))
    .addOption(placeFlag)
    .action(async (person, { role, ...flags }) => {
      const api = await cli.connect();
      const { place, name } = await find(api, flags);
      const json = { ...person, role: role ?? (await roleOf(api, place, person)) };
      const member = await setMember(api, place, json);
      cli.show(member, [
        `${member.email} (${member.user_id}) is ${member.role} of ${name}.`,
        ...('email' in person && member.created_at === member.updated_at ? [NEEDS_KEY] : []),
      ]);
    });

  members
    .command('remove')
    .description('remove someone; it counts from their next request')
    .argument('<person>', PERSON_HELP, (text) => personFrom('person', text))
    .addOption(placeFlag)
    .action(async (person, flags) => {
      const api = await cli.connect();
      const found = await find(api, flags);
      const user_id = 'email' in person ? await idAt(api, found, person.email) : person.user_id;
      await removeMember(api, found.place, user_id);
      const who = 'email' in person ? person.email : user_id;
      cli.show({ user_id, removed: true }, [`${who} is removed from ${found.name}.`]);
    });
}

/** So that adding someone twice never lowers their role. */
async function roleOf(api: ApiClient, place: Place, person: Person): Promise<Role> {
  const isThem = ({ email, user_id }: Member): boolean =>
    'email' in person ? email === person.email : user_id === person.user_id;
  return (await membersOf(api, place)).find(isThem)?.role ?? 'member';
}

/** Someone who is only in some of an org's projects can be removed from the org as well. */
async function idAt(api: ApiClient, { place, name }: NamedPlace, email: string): Promise<string> {
  const member =
    (await findMember(api, [place], email)) ??
    ('org_id' in place && (await findMember(api, await projectPlaces(api, place.org_id), email)));
  if (member) return member.user_id;
  throw new UsageError(`person: ${email} is not a member of ${name}.`);
}

async function setMember(api: ApiClient, param: Place, json: SetMember): Promise<Member> {
  const answer = await ('org_id' in param
    ? api.orgs[':org_id'].members.$post({ param, json })
    : api.projects[':project_id'].members.$post({ param, json }));
  return answer.json();
}

async function removeMember(api: ApiClient, place: Place, user_id: string): Promise<void> {
  await ('org_id' in place
    ? api.orgs[':org_id'].members[':user_id'].$delete({ param: { ...place, user_id } })
    : api.projects[':project_id'].members[':user_id'].$delete({ param: { ...place, user_id } }));
}
