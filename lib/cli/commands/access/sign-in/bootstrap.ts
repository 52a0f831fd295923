import { Option } from '@commander-js/extra-typings';
import { explainingRefusal } from '../../../api/key-sign-in.ts';
import { readProfiles, Token } from '../../../api/profiles.ts';
import type { SignInTarget } from '../../../api/sign-in.ts';
import type { Cli, CommandGroup } from '../../../cli.ts';
import { UsageError, WHERE_THE_KEY_IS } from '../../../errors.ts';
import { checked } from '../../../input/checked.ts';
import { readSecret } from '../../../input/read-text.ts';
import { readPublicKey } from '../../../input/ssh-keys.ts';
import { tell } from '../../../terminal/output.ts';
import { findTarget, finishSignIn, HELP } from './signed-in.ts';

const SIGNED_TOKEN = /^eyJ[\w-]*\.[\w-]+\.[\w-]+$/;

export const bootstrapCommand: CommandGroup = (auth, cli) => {
  auth
    .command('bootstrap')
    .description("make or recover an administrator, with the administrator's key")
    .option('--api-url <url>', HELP.apiUrl)
    .option('--profile <name>', HELP.profile)
    .option('--email <address>', 'who is to be one')
    .option('--ssh-key <file>', 'their key (default: the first usual one in ~/.ssh)')
    .addOption(
      new Option('--status', 'only tell whether it has been done').conflicts(['email', 'sshKey']),
    )
    .addOption(new Option('--aws', HELP.aws).conflicts('apiUrl'))
    .option('--stack <name>', HELP.stack)
    .option('--region <region>', HELP.region)
    .action(async ({ email, sshKey, status, ...flags }) => {
      if (status) return await showStatus(cli, (await findTarget(flags)).target);
      if (email === undefined) throw new UsageError('--email: say who is to be an administrator.');
      const public_key = await readPublicKey(sshKey);
      const { target, adminKey } = await findTarget(flags);
      const json = { email, public_key, token: adminKey ?? (await findAdminKey(target)) };
      const answer = await explainingRefusal(target.api.auth.bootstrap.$post({ json }));
      await finishSignIn(cli, target, (await answer.json()).access_token);
      tell(`That profile does not hold the administrator's key now. ${WHERE_THE_KEY_IS}`);
    });
};

async function showStatus(cli: Cli, { api }: SignInTarget): Promise<void> {
  const status = await (await api.auth.bootstrap.status.$get()).json();
  cli.show(status, [
    status.completed
      ? 'The first administrator has been made. Bootstrap again to recover one.'
      : 'Nobody has bootstrapped yet. Run `cirrata auth bootstrap --email <address>`.',
  ]);
}

/** A saved key goes only to the address that it was saved with. A user's token is passed over. */
async function findAdminKey({ url }: SignInTarget): Promise<string> {
  const { active, profiles } = await readProfiles();
  const saved = profiles
    .filter((profile) => profile.url === url)
    .toSorted((one, other) => Number(other.name === active) - Number(one.name === active));
  const known = [process.env.CIRRATA_TOKEN, ...saved.map(({ token }) => token)].find(
    (token) => token && !SIGNED_TOKEN.test(token.trim()),
  );
  const name = "the administrator's key";
  const key = known ?? (await readSecret(name, `Administrator's key for ${url}`));
  if (key.trim() !== '') return checked(name, Token, key);
  throw new UsageError(`No profile holds ${name}, and none was given. ${WHERE_THE_KEY_IS}`);
}
