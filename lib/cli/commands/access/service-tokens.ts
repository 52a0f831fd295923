import { Option } from '@commander-js/extra-typings';
import { Permission } from '../../../domain/access/permissions.ts';
import { Reference } from '../../../domain/input/fields.ts';
import type {
  MintedPrincipalToken,
  ServicePrincipal,
} from '../../../domain/service-principals/schema.ts';
import { LONGEST_TOKEN_DAYS } from '../../../domain/tokens/claims.ts';
import { accountRoutes, findAccount, mintFor, pathOf } from '../../api/service-accounts.ts';
import type { Cli, CommandGroup } from '../../cli.ts';
import { checked, numberFrom } from '../../input/checked.ts';
import { tell } from '../../terminal/output.ts';
import { table } from '../../terminal/table.ts';
import { expiry } from '../../views/people.ts';
import { age } from '../../views/time.ts';
import { ORG } from './place.ts';

export const ACCOUNT = new Option(
  '--name <name>',
  "the service account's name or id",
).makeOptionMandatory();

export const SCOPES = new Option(
  '--scopes <permissions>',
  "the token's permissions in the org, with commas (default: only the account's bindings)",
).argParser(scopesFrom);

export const HOURS = new Option(
  '--ttl <hours>',
  'how long the token lasts (default: 24)',
).argParser(numberFrom('--ttl', 1, LONGEST_TOKEN_DAYS * 24));

export const serviceTokenCommands: CommandGroup = (auth, cli) => {
  const ofAccount = (verb: string) => auth.command(verb).addOption(ACCOUNT).addOption(ORG);

  ofAccount('create-service-token')
    .description('print another token for a service account')
    .addOption(SCOPES)
    .addOption(HOURS)
    .action(async ({ scopes = [], ttl, ...flags }) => {
      const api = await cli.connect();
      const account = await findAccount(api, flags);
      showToken(cli, account, await mintFor(api, account, { scopes, ttl_hours: ttl }));
    });

  ofAccount('list-service-tokens')
    .description("list a service account's tokens that still work, without their values")
    .action(async (flags) => {
      const api = await cli.connect();
      const param = pathOf(await findAccount(api, flags));
      const { data } = await (await accountRoutes(api)[':sp_id'].tokens.$get({ param })).json();
      const rows = data.map(({ id, expires_at, last_used_at, scopes }) => [
        id,
        expires_at,
        last_used_at === null ? 'never' : `${age(last_used_at)} ago`,
        scopes.join(', ') || '-',
      ]);
      cli.show({ data }, table(['TOKEN', 'EXPIRES', 'USED', 'SCOPES'], rows));
    });

  ofAccount('revoke-service-token')
    .description('end one token of a service account')
    .argument('<token>', "the token's id", (text) => checked('token', Reference, text))
    .action(async (token_id, flags) => {
      const api = await cli.connect();
      const param = { ...pathOf(await findAccount(api, flags)), token_id };
      await accountRoutes(api)[':sp_id'].tokens[':token_id'].$delete({ param });
      cli.show({ token_id, revoked: true }, [`The token ${token_id} no longer works.`]);
    });
};

/** Standard output has the token alone, so that it can go straight into a variable or a vault. */
export function showToken(cli: Cli, account: ServicePrincipal, token: MintedPrincipalToken): void {
  cli.show({ ...token, service_principal: account }, [token.access_token]);
  if (cli.wantsJson()) return;
  tell(
    `This is the token ${token.id} of ${account.name} (${account.id}). It is shown only now.`,
    `It ends at ${expiry(token.expires_at)}.`,
  );
  if (token.scopes.length > 0) return;
  tell('It has no --scopes, so it can do only what the account is bound to.');
}

function scopesFrom(text: string): Permission[] {
  const names = text.split(/[\s,]+/).filter((name) => name !== '');
  return names.map((name) => checked(`--scopes "${name}"`, Permission, name));
}
