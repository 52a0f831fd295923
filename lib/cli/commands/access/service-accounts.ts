import { ApiError } from '../../../client/api-client.ts';
import { findOrg } from '../../api/find.ts';
import {
  accountRoutes,
  allAccounts,
  findAccount,
  mintFor,
  pathOf,
} from '../../api/service-accounts.ts';
import type { CommandGroup } from '../../cli.ts';
import { tell } from '../../terminal/output.ts';
import { table } from '../../terminal/table.ts';
import { age } from '../../views/time.ts';
import { ORG } from './place.ts';
import { ACCOUNT, HOURS, SCOPES, showToken } from './service-tokens.ts';

export const serviceAccountCommands: CommandGroup = (auth, cli) => {
  auth
    .command('create-service-account')
    .description('give a program an identity in an org, and print its first token')
    .requiredOption('--name <name>', 'what to call it')
    .addOption(ORG)
    .option('--description <text>', 'what it is for')
    .addOption(SCOPES)
    .addOption(HOURS)
    .action(async ({ org, scopes = [], ttl, ...json }) => {
      const api = await cli.connect();
      const param = { org_id: (await findOrg(api, org)).id };
      const account = await (await accountRoutes(api).$post({ param, json })).json();
      try {
        showToken(cli, account, await mintFor(api, account, { scopes, ttl_hours: ttl }));
      } catch (error) {
        if (error instanceof ApiError && !error.isTransient) {
          // Or it would hold the name against the same command with other scopes.
          await accountRoutes(api)[':sp_id'].$delete({ param: pathOf(account) });
        } else {
          tell(`${account.id} was made. \`cirrata auth create-service-token\` gives it a token.`);
        }
        throw error;
      }
    });

  auth
    .command('list-service-accounts')
    .description("list an org's service accounts")
    .addOption(ORG)
    .action(async ({ org }) => {
      const data = await allAccounts(await cli.connect(), org);
      const rows = data.map((one) => [
        one.id,
        one.name,
        age(one.created_at),
        one.description ?? '',
      ]);
      cli.show({ data }, table(['ACCOUNT', 'NAME', 'AGE', 'DESCRIPTION'], rows));
    });

  auth
    .command('revoke-service-account')
    .description('delete a service account, with its tokens and bindings')
    .addOption(ACCOUNT)
    .addOption(ORG)
    .action(async (flags) => {
      const api = await cli.connect();
      const account = await findAccount(api, flags);
      await accountRoutes(api)[':sp_id'].$delete({ param: pathOf(account) });
      cli.show({ id: account.id, deleted: true }, [
        `The service account ${account.name} is deleted, and its tokens no longer work.`,
      ]);
    });
};
