import { Option } from '@commander-js/extra-typings';
import { LONGEST_TOKEN_DAYS } from '../../../domain/tokens/claims.ts';
import type { CommandGroup } from '../../cli.ts';
import { choice, numberFrom } from '../../input/checked.ts';
import { tell } from '../../terminal/output.ts';
import { expiry } from '../../views/people.ts';
import { findPlace, ORG } from './place.ts';

const ROLES = ['member', 'admin'] as const;

export const mintCommand: CommandGroup = (auth, cli) => {
  auth
    .command('mint')
    .description('print a token for a user who does not sign in; they become a member if need be')
    .requiredOption('--email <email>', "the user's address")
    .addOption(ORG)
    .addOption(new Option('--project <project>', 'one project instead').conflicts('org'))
    .addOption(choice('--role <role>', 'their least role (default: member)', ROLES))
    .option(
      '--ttl <days>',
      'how long it lasts (default: 1)',
      numberFrom('--ttl', 1, LONGEST_TOKEN_DAYS),
    )
    .action(async ({ email, role, ttl, ...flags }) => {
      const api = await cli.connect();
      const { place, name } = await findPlace(api, flags);
      const json = { ...place, email, role, ttl_days: ttl };
      const minted = await (await api.auth.mint.$post({ json })).json();
      cli.show(minted, [minted.access_token]);
      if (cli.wantsJson()) return;
      tell(
        `${email} is ${minted.role} of ${name}. The token ends at ${expiry(minted.expires_at)}.`,
      );
    });
};
