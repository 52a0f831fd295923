import { createApiClient } from '../../client/api-client.ts';
import { Reference } from '../../domain/input/fields.ts';
import {
  ApiUrl,
  type Profiles,
  profileFile,
  readProfiles,
  saveProfile,
  Token,
  warnOfEnvironment,
  writeProfiles,
} from '../api/profiles.ts';
import type { Cli, CommandGroup } from '../cli.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import { readSecret } from '../input/read-text.ts';
import { table } from '../terminal/table.ts';

export const profileCommands: CommandGroup = (parent, cli) => {
  const profile = parent.command('profile').description('choose which Cirrata to talk to');

  profile
    .command('set')
    .description('save a deployment and use it; its key comes from standard input or a prompt')
    .argument('[name]', "the profile's name", 'default')
    .requiredOption('--api-url <url>', "the API's address")
    .action(async (given, options) => {
      const name = checked('name', Reference, given);
      const url = checked('--api-url', ApiUrl, options.apiUrl);
      const token = checked('key', Token, await readSecret('key', `Key for ${url}`));
      // A key or an address that does not work is not saved.
      await createApiClient(url, token).api.brain.$get({ query: {} });
      await saveProfile({ name, url, token });
      cli.show({ name, url }, [`Commands now go to ${url}. Its key is in ${profileFile()}.`]);
      warnOfEnvironment();
    });

  profile
    .command('list')
    .description('list the saved profiles, without their keys')
    .action(async () => showProfiles(cli, await readProfiles()));

  profile
    .command('use')
    .description('make another profile the active one')
    .argument('<name>')
    .action(async (name) => {
      const changed = { ...(await profilesWith(name)), active: name };
      await writeProfiles(changed);
      showProfiles(cli, changed);
    });

  profile
    .command('remove')
    .description('forget a profile and its key')
    .argument('<name>')
    .action(async (name) => {
      const { active, profiles } = await profilesWith(name);
      const others = profiles.filter((saved) => saved.name !== name);
      const changed = { active: active === name ? null : active, profiles: others };
      await writeProfiles(changed);
      showProfiles(cli, changed);
    });
};

async function profilesWith(name: string): Promise<Profiles> {
  const saved = await readProfiles();
  if (saved.profiles.some((profile) => profile.name === name)) return saved;
  throw new UsageError(`name: there is no profile "${name}". \`cirrata profile list\` shows them.`);
}

function showProfiles(cli: Cli, { active, profiles }: Profiles): void {
  const data = profiles.map(({ name, url }) => ({ name, url, active: name === active }));
  const rows = data.map((profile) => [profile.name, profile.active ? 'yes' : 'no', profile.url]);
  cli.show({ data }, table(['PROFILE', 'ACTIVE', 'URL'], rows));
  warnOfEnvironment();
}
