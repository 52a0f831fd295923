import type { BindingView } from '../../../../domain/policy/answers.ts';
import { CreateBinding } from '../../../../domain/policy/requests.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checkedRequest } from '../../../input/checked.ts';
import {
  GROUP,
  handle,
  ORG,
  PROJECT,
  requireSubject,
  SERVICE,
  subjectIn,
  targetOf,
  USER,
} from './target.ts';
import { bindingTable } from './views.ts';

const ROLE = ['--role <role>', "a custom role's name or id", handle('--role')] as const;

function scopeFrom(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    const example = `'{"orgfs":{"allow_prefixes":["/shared"]}}'`;
    throw new UsageError(`--scope-json: must be JSON, such as ${example}`, { cause });
  }
}

function isOf(role: string): (binding: BindingView) => boolean {
  return ({ role_id, role_name }) => [role_id, role_name].includes(role);
}

export const bindingCommands: CommandGroup = (parent, cli) => {
  parent
    .command('bind')
    .description('give a custom role to a member, a service principal or a group')
    .requiredOption(...ROLE)
    .option(...USER)
    .option(...SERVICE)
    .option(...GROUP)
    .option(...ORG)
    .option(...PROJECT)
    .option('--scope-json <json>', 'the paths, schemas and tables that it opens (default: all)')
    .action(async (flags) => {
      const request = checkedRequest(CreateBinding, {
        ...requireSubject(flags),
        role_name: flags.role,
        scope_json: flags.scopeJson === undefined ? undefined : scopeFrom(flags.scopeJson),
      });
      const { access, param, project_id } = await targetOf(cli, flags);
      const json = { ...request, project_id };
      const binding = await (await access.bindings.$post({ param, json })).json();
      cli.show(binding, bindingTable([binding]));
    });

  parent
    .command('unbind')
    .description('take a custom role away again')
    .requiredOption(...ROLE)
    .option(...USER)
    .option(...SERVICE)
    .option(...GROUP)
    .option(...ORG)
    .option(...PROJECT)
    .action(async (flags) => {
      const query = requireSubject(flags);
      const { access, param, project_id = null } = await targetOf(cli, flags);
      const { data } = await (await access.bindings.$get({ param, query })).json();
      const binding = data.filter(isOf(flags.role)).find((one) => one.project_id === project_id);
      if (!binding) {
        throw new UsageError(
          `${flags.role} is not bound to ${query.principal_id} in ${project_id ?? 'the whole org'}. ` +
            '`cirrata access bindings list` shows what is.',
        );
      }
      await access.bindings[':bind_id'].$delete({ param: { ...param, bind_id: binding.id } });
      const line = `${binding.role_name} is no longer bound to ${binding.principal_name}.`;
      cli.show({ deleted: binding.id }, [line]);
    });

  const bindings = parent.command('bindings').description('see who is bound to what');

  bindings
    .command('list', { isDefault: true })
    .description('list the bindings')
    .option(...ROLE)
    .option(...USER)
    .option(...SERVICE)
    .option(...GROUP)
    .option(...ORG)
    .option(PROJECT[0], 'only those in this project')
    .action(async (flags) => {
      const subject = subjectIn(flags);
      const { access, param, project_id } = await targetOf(cli, flags);
      const query = { ...subject, project_id };
      const answer = await (await access.bindings.$get({ param, query })).json();
      const data = flags.role ? answer.data.filter(isOf(flags.role)) : answer.data;
      cli.show({ data }, bindingTable(data));
    });

  bindings
    .command('delete')
    .description('delete a binding by its id, also one in a project that is gone')
    .argument('<binding>', 'its id', handle('binding'))
    .option(...ORG)
    .action(async (bind_id, flags) => {
      const { access, param } = await targetOf(cli, flags);
      await access.bindings[':bind_id'].$delete({ param: { ...param, bind_id } });
      cli.show({ deleted: bind_id }, [`Deleted the binding ${bind_id}.`]);
    });
};
