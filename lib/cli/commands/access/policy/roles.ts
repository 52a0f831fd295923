import { Permission } from '../../../../domain/access/permissions.ts';
import { RoleScope } from '../../../../domain/policy/schema.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checked, choice } from '../../../input/checked.ts';
import { table } from '../../../terminal/table.ts';
import { handle, ORG, targetOf } from './target.ts';
import { roleDetails } from './views.ts';

const ROLE = ['<role>', 'its name or id', handle('role')] as const;

/** With commas between them, or with the flag given again. */
function permissionList(flag: string): (text: string, earlier?: Permission[]) => Permission[] {
  return (text, earlier = []) => [
    ...earlier,
    ...text.split(',').map((name) => checked(`${flag}: "${name}"`, Permission, name.trim())),
  ];
}

export const roleCommands: CommandGroup = (parent, cli) => {
  const roles = parent.command('roles').description('name sets of permissions');

  roles
    .command('create')
    .description('create a custom role')
    .argument('<name>')
    .requiredOption(
      '--permissions <list>',
      'such as jobs:read,jobs:write',
      permissionList('--permissions'),
    )
    .addOption(choice('--scope <scope>', 'where it can be bound (default: org)', RoleScope.options))
    .option('--description <text>')
    .option(...ORG)
    .action(async (name, { permissions, scope, description, org }) => {
      const { access, param } = await targetOf(cli, { org });
      const json = { name, permissions, scope, description };
      const role = await (await access.roles.$post({ param, json })).json();
      cli.show(role, roleDetails(role));
    });

  roles
    .command('list')
    .description('list the custom roles')
    .option(...ORG)
    .action(async (flags) => {
      const { access, param } = await targetOf(cli, flags);
      const { data } = await (await access.roles.$get({ param })).json();
      const rows = data.map(({ name, scope, permissions }) => [name, scope, permissions.join(' ')]);
      cli.show({ data }, table(['ROLE', 'SCOPE', 'PERMISSIONS'], rows));
    });

  roles
    .command('show')
    .description('show a custom role')
    .argument(...ROLE)
    .option(...ORG)
    .action(async (role_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      const answer = await access.roles[':role_id'].$get({ param: { ...param, role_id } });
      const role = await answer.json();
      cli.show(role, roleDetails(role));
    });

  roles
    .command('update')
    .description('change a custom role, for all who are bound to it')
    .argument(...ROLE)
    .option('--permissions <list>', 'in place of those it has', permissionList('--permissions'))
    .option('--add-permissions <list>', 'besides those', permissionList('--add-permissions'))
    .option('--remove-permissions <list>', 'without these', permissionList('--remove-permissions'))
    .option('--description <text>', 'an empty one removes it')
    .option(...ORG)
    .action(async (role_id, { org, ...flags }) => {
      if (Object.keys(flags).length === 0) throw new UsageError('Give a flag for what to change.');
      const { access, param } = await targetOf(cli, { org });
      const [route, path] = [access.roles[':role_id'], { param: { ...param, role_id } }];
      let { permissions } = flags;
      if (flags.addPermissions || flags.removePermissions) {
        permissions ??= (await (await route.$get(path)).json()).permissions;
        const all = new Set([...permissions, ...(flags.addPermissions ?? [])]);
        permissions = [...all].filter((one) => !flags.removePermissions?.includes(one));
      }
      const json = {
        permissions,
        description: flags.description === '' ? null : flags.description,
      };
      const role = await (await route.$patch({ ...path, json })).json();
      cli.show(role, roleDetails(role));
    });

  roles
    .command('delete')
    .description('delete a custom role, with its bindings')
    .argument(...ROLE)
    .option(...ORG)
    .action(async (role_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      await access.roles[':role_id'].$delete({ param: { ...param, role_id } });
      cli.show({ deleted: role_id }, [`Deleted the role ${role_id}, with its bindings.`]);
    });
};
