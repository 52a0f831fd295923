import type { NamedPrincipal } from '../../../../domain/policy/requests.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { table } from '../../../terminal/table.ts';
import { GROUP_ARGUMENT, inPath, ORG, SERVICE, subjectIn, targetOf, USER } from './target.ts';

function principalIn(flags: { user?: string; servicePrincipal?: string }): NamedPrincipal {
  const subject = subjectIn(flags);
  if (subject && subject.principal_type !== 'group') {
    return { ...subject, principal_type: subject.principal_type };
  }
  throw new UsageError('Say who it is, with --user or --service-principal.');
}

export const memberCommands: CommandGroup = (parent, cli) => {
  const members = parent.command('members').description('say who is in a group');

  members
    .command('list')
    .description("list a group's members")
    .argument(...GROUP_ARGUMENT)
    .option(...ORG)
    .action(async (group_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      const route = access.groups[':group_id'].members;
      const { data } = await (await route.$get({ param: { ...param, group_id } })).json();
      const rows = data.map((one) => [one.principal_id, one.principal_type, one.principal_name]);
      cli.show({ data }, table(['MEMBER', 'TYPE', 'NAME'], rows));
    });

  members
    .command('add')
    .description('put someone in a group, which gives them all that it is bound to')
    .argument(...GROUP_ARGUMENT)
    .option(...USER)
    .option(...SERVICE)
    .option(...ORG)
    .action(async (group_id, flags) => {
      const json = principalIn(flags);
      const { access, param } = await targetOf(cli, flags);
      const route = access.groups[':group_id'].members;
      const member = await (await route.$post({ param: { ...param, group_id }, json })).json();
      cli.show(member, [`${member.principal_name} is in the group ${group_id}.`]);
    });

  members
    .command('remove')
    .description('take someone out of a group')
    .argument(...GROUP_ARGUMENT)
    .option(...USER)
    .option(...SERVICE)
    .option(...ORG)
    .action(async (group_id, flags) => {
      const principal = principalIn(flags);
      const { access, param } = await targetOf(cli, flags);
      const route = access.groups[':group_id'].members[':principal_type'][':principal_id'];
      await route.$delete({ param: { ...param, group_id, ...inPath(principal) } });
      const removed = principal.principal_id;
      cli.show({ removed }, [`${removed} is no longer in the group ${group_id}.`]);
    });
};
