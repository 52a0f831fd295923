import type { ApiClient } from '../../../../client/api-client.ts';
import { type NamedSubject, Question } from '../../../../domain/policy/requests.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checkedRequest } from '../../../input/checked.ts';
import {
  either,
  GROUP,
  inPath,
  ORG,
  PROJECT,
  SERVICE,
  subjectIn,
  targetOf,
  USER,
} from './target.ts';
import { accessDetails, explanationLines, verdictLine } from './views.ts';

const QUESTIONS = [
  ['can', 'say whether you, or another, have a permission; exits with 1 if not'],
  ['explain', 'say why, grant by grant'],
] as const;

export const questionCommands: CommandGroup = (parent, cli) => {
  for (const [verb, description] of QUESTIONS) {
    parent
      .command(verb)
      .description(description)
      .argument('[permission]', 'such as jobs:write')
      .argument('[resource]', 'a path, a schema, or schema.table')
      .option('--permission <permission>', 'in place of the argument')
      .option('--resource <resource>', 'in place of the argument')
      .option('--resource-type <type>', "orgfs, orgdocs or envdb (default: the permission's)")
      .option('--action <action>', "read, write or admin (default: the permission's)")
      .option(...ORG)
      .option(...PROJECT)
      .option(...USER)
      .option(...SERVICE)
      .option(...GROUP)
      .action(async (argument, resource, flags) => {
        const permission = either('permission', argument, flags.permission);
        if (!permission) throw new UsageError('Name a permission, such as jobs:write.');
        const question = checkedRequest(Question, {
          ...subjectIn(flags),
          permission,
          resource_id: either('resource', resource, flags.resource),
          resource_type: flags.resourceType,
          action: flags.action,
        });
        const { access, param, project_id } = await targetOf(cli, flags);
        const request = { param, query: { ...question, project_id } };
        if (verb === 'explain') {
          const explanation = await (await access.explain.$get(request)).json();
          cli.show(explanation, explanationLines(explanation));
          return;
        }
        const verdict = await (await access.can.$get(request)).json();
        cli.show(verdict, [verdictLine(verdict)]);
        if (!verdict.allowed) throw new Error('Not allowed. `cirrata access explain` says why.');
      });
  }

  parent
    .command('memberships')
    .description('show your roles, groups, bindings and scopes in an org, or those of another')
    .option(...ORG)
    .option(...USER)
    .option(...SERVICE)
    .option(...GROUP)
    .action(async (flags) => {
      const named = subjectIn(flags);
      const { api, access, param } = await targetOf(cli, flags);
      const subject = inPath(named ?? (await callerOf(api)));
      const route = access.principals[':principal_type'][':principal_id'].memberships;
      const answer = await (await route.$get({ param: { ...param, ...subject } })).json();
      cli.show(answer, accessDetails(answer));
    });
};

async function callerOf(api: ApiClient): Promise<NamedSubject> {
  const { type } = await (await api.auth.me.$get({ query: {} })).json();
  return { principal_type: type === 'service_principal' ? type : 'user', principal_id: 'me' };
}
