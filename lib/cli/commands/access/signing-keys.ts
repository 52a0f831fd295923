import { Option } from '@commander-js/extra-typings';
import { LONGEST_TOKEN_DAYS } from '../../../domain/tokens/claims.ts';
import type { SigningKeys } from '../../../domain/tokens/key-schema.ts';
import type { CommandGroup } from '../../cli.ts';
import { numberFrom } from '../../input/checked.ts';
import { confirm, YES } from '../../input/confirm.ts';
import { table } from '../../terminal/table.ts';
import type { Line } from '../../terminal/text.ts';
import { expiry } from '../../views/people.ts';

export const signingKeyCommands: CommandGroup = (admin, cli) => {
  const keys = admin
    .command('signing-keys')
    .description('see and rotate the keys that sign tokens');

  keys
    .command('list', { isDefault: true })
    .description('list them, with when each retires')
    .action(async () => {
      const answer = await (await (await cli.connect()).admin['signing-keys'].$get()).json();
      cli.show(answer, keyTable(answer));
    });

  keys
    .command('rotate')
    .description('sign with a new key from now on')
    .option(
      '--grace-hours <hours>',
      "how long the old key's tokens still work (default: 24)",
      numberFrom('--grace-hours', 0, LONGEST_TOKEN_DAYS * 24),
    )
    .addOption(new Option('--now', 'end every token at once').conflicts('graceHours'))
    .addOption(YES)
    .action(async ({ graceHours, now, yes }) => {
      const api = await cli.connect();
      const json = { grace_hours: now ? 0 : graceHours };
      if (json.grace_hours === 0) {
        await confirm(
          yes,
          'This ends the token of every user, service account and running job at once. ' +
            "The administrator's key goes on working.",
        );
      }
      const answer = await (await api.admin['signing-keys'].rotate.$post({ json })).json();
      const ended =
        'Every token has ended. People sign in again, and service accounts need new ones.';
      cli.show(answer, [...keyTable(answer), ...(json.grace_hours === 0 ? [ended] : [])]);
    });
};

function keyTable({ data }: SigningKeys): Line[] {
  if (data.length === 0) return ['There is no key yet. The first token brings one.'];
  const rows = data.map(({ kid, created_at, retires_at }) => [
    kid,
    created_at,
    retires_at === null ? 'signs new tokens' : `retires at ${expiry(retires_at)}`,
  ]);
  return table(['KEY', 'CREATED', 'STATE'], rows);
}
