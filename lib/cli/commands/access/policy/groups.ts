import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { table } from '../../../terminal/table.ts';
import { memberCommands } from './group-members.ts';
import { either, GROUP_ARGUMENT, ORG, targetOf } from './target.ts';
import { groupDetails } from './views.ts';

export const groupCommands: CommandGroup = (parent, cli) => {
  const groups = parent.command('groups').description('gather people, to bind roles to them all');

  groups
    .command('create')
    .description('create a group')
    .argument('[name]')
    .option('--name <name>', 'in place of the argument')
    .option('--slug <slug>', 'a short name (default: made from the name)')
    .option('--description <text>')
    .option(...ORG)
    .action(async (argument, { org, slug, description, ...flags }) => {
      const name = either('name', argument, flags.name) ?? slug;
      if (name === undefined) throw new UsageError("Give the group's name.");
      const { access, param } = await targetOf(cli, { org });
      const json = { name, slug, description };
      const group = await (await access.groups.$post({ param, json })).json();
      cli.show(group, groupDetails(group));
    });

  groups
    .command('list')
    .description('list the groups')
    .option(...ORG)
    .action(async (flags) => {
      const { access, param } = await targetOf(cli, flags);
      const { data } = await (await access.groups.$get({ param })).json();
      const rows = data.map(({ slug, name, member_count }) => [slug, name, String(member_count)]);
      cli.show({ data }, table(['GROUP', 'NAME', 'MEMBERS'], rows));
    });

  groups
    .command('show')
    .description('show a group')
    .argument(...GROUP_ARGUMENT)
    .option(...ORG)
    .action(async (group_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      const answer = await access.groups[':group_id'].$get({ param: { ...param, group_id } });
      const group = await answer.json();
      cli.show(group, groupDetails(group));
    });

  groups
    .command('update')
    .description('change a group')
    .argument(...GROUP_ARGUMENT)
    .option('--name <name>')
    .option('--slug <slug>')
    .option('--description <text>', 'an empty one removes it')
    .option(...ORG)
    .action(async (group_id, { org, ...flags }) => {
      if (Object.keys(flags).length === 0) throw new UsageError('Give a flag for what to change.');
      const { access, param } = await targetOf(cli, { org });
      const json = { ...flags, description: flags.description === '' ? null : flags.description };
      const route = access.groups[':group_id'];
      const group = await (await route.$patch({ param: { ...param, group_id }, json })).json();
      cli.show(group, groupDetails(group));
    });

  groups
    .command('delete')
    .description('delete a group, with its bindings')
    .argument(...GROUP_ARGUMENT)
    .option(...ORG)
    .action(async (group_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      await access.groups[':group_id'].$delete({ param: { ...param, group_id } });
      cli.show({ deleted: group_id }, [`Deleted the group ${group_id}, with its bindings.`]);
    });

  memberCommands(groups, cli);
};
