import { createApiClient } from '../../client/api-client.ts';
import { Reference } from '../../domain/input/fields.ts';
import {
  ApiUrl,
  type Profiles,
  profileFile,
  profileNamed,
  readProfiles,
  readSavedProfiles,
  saveProfile,
  Token,
  warnOfEnvironment,
  writeProfiles,
} from '../api/profiles.ts';
import type { Cli, CommandGroup } from '../cli.ts';
import { UsageError } from '../errors.ts';
import { checked } from '../input/checked.ts';
import { readSecret } from '../input/read-text.ts';
import { fields, table } from '../terminal/table.ts';

export const profileCommands: CommandGroup = (parent, cli) => {
  const profile = parent
    .command('profile')
    .description('choose which Cirrata to talk to; CIRRATA_PROFILE picks one for one command');

  profile
    .command('create')
    .description("save a deployment's address, to sign in to it")
    .argument('<name>', "the profile's name")
    .requiredOption('--api-url <url>', "the API's address")
    .action(async (given, options) => {
      const name = checked('name', Reference, given);
      const url = checked('--api-url', ApiUrl, options.apiUrl);
      const { active, profiles } = await readSavedProfiles();
      if (profiles.some((saved) => saved.name === name)) {
        throw new UsageError(
          `name: a profile has it. \`cirrata profile remove ${name}\` frees it.`,
        );
      }
      await createApiClient(url, null).health.$get();
      const added = [...profiles, { name, url, token: null }];
      await writeProfiles({ active: active ?? name, profiles: added });
      cli.show({ name, url }, [`Saved. \`cirrata auth login --profile ${name}\` signs you in.`]);
    });

  profile
    .command('set')
    .description('save a deployment and use it; its key or token comes from a pipe or a prompt')
    .argument('[name]', "the profile's name", 'default')
    .option('--api-url <url>', "the API's address (default: the one that the profile has)")
    .action(async (given, options) => {
      const name = checked('name', Reference, given);
      const url = await urlFor(name, options.apiUrl);
      const token = checked('key', Token, await readSecret('key', `Key or token for ${url}`));
      // A key or an address that does not work is not saved.
      await createApiClient(url, token).auth.token.verify.$get();
      await saveProfile({ name, url, token });
      cli.show({ name, url }, [`Commands now go to ${url}. Its key is in ${profileFile()}.`]);
      warnOfEnvironment();
    });

  profile
    .command('list')
    .description('list the saved profiles, without their keys')
    .action(async () => showProfiles(cli, await readSavedProfiles()));

  profile
    .command('show')
    .description('show a profile, without its key')
    .argument('[name]', 'its name (default: the one in use)')
    .action(async (given) => {
      const saved = await readSavedProfiles();
      const name = given ?? (await readProfiles()).active;
      if (name === null) {
        throw new UsageError('name: no profile is active. `cirrata profile list` shows them.');
      }
      const { url, token } = profileNamed(saved, name);
      const [active, file] = [name === saved.active, profileFile()];
      const state = { Active: active ? 'yes' : 'no', Token: token ? 'saved' : 'none: signed out' };
      cli.show(
        { name, url, active, has_token: token !== null, file },
        fields({ Profile: name, URL: url, ...state, File: file }),
      );
      warnOfEnvironment();
    });

  profile
    .command('use')
    .description('make another profile the active one')
    .argument('<name>')
    .action(async (name) => {
      const saved = await readSavedProfiles();
      const changed = { ...saved, active: profileNamed(saved, name).name };
      await writeProfiles(changed);
      showProfiles(cli, changed);
    });

  profile
    .command('remove')
    .description('forget a profile and its key')
    .argument('<name>')
    .action(async (name) => {
      const saved = await readSavedProfiles();
      const removed = profileNamed(saved, name);
      const others = saved.profiles.filter((one) => one !== removed);
      const changed = { active: saved.active === name ? null : saved.active, profiles: others };
      await writeProfiles(changed);
      showProfiles(cli, changed);
    });
};

async function urlFor(name: string, given: string | undefined): Promise<string> {
  if (given !== undefined) return checked('--api-url', ApiUrl, given);
  const saved = (await readSavedProfiles()).profiles.find((profile) => profile.name === name);
  if (saved) return saved.url;
  throw new UsageError(`--api-url: is needed, since there is no profile "${name}" yet.`);
}

function showProfiles(cli: Cli, { active, profiles }: Profiles): void {
  const data = profiles.map(({ name, url }) => ({ name, url, active: name === active }));
  const rows = profiles.map(({ name, url, token }) => [
    name,
    name === active ? 'yes' : 'no',
    token ? 'saved' : 'none',
    url,
  ]);
  cli.show({ data }, table(['PROFILE', 'ACTIVE', 'TOKEN', 'URL'], rows));
  warnOfEnvironment();
}
