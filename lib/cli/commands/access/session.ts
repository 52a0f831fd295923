import { Option } from '@commander-js/extra-typings';
import type { ApiClient } from '../../../client/api-client.ts';
import type { AuthStatus } from '../../../domain/tokens/session-schema.ts';
import { findAddress } from '../../api/connect.ts';
import { allProjects } from '../../api/find.ts';
import { readCaller } from '../../api/people.ts';
import { readProfiles } from '../../api/profiles.ts';
import type { CommandGroup } from '../../cli.ts';
import { fields, table } from '../../terminal/table.ts';
import { callerFields } from '../../views/people.ts';
import { findPlace } from './place.ts';

export const sessionCommands: CommandGroup = (auth, cli) => {
  auth
    .command('status')
    .description('show which Cirrata you talk to, and as whom')
    .action(async () => {
      const [{ url, token }, api] = [await findAddress(), await cli.connect()];
      const caller = await readCaller(api);
      const { CIRRATA_TOKEN } = process.env;
      const profile = CIRRATA_TOKEN ? null : await profileHolding(url, token);
      const unsaved = CIRRATA_TOKEN?.trim() === token ? 'CIRRATA_TOKEN' : "the job's broker";
      const source = profile === null ? unsaved : `the profile ${profile}`;
      cli.show(
        { ...caller, url, profile },
        fields({ URL: url, 'Token from': source, ...(await describe(api, caller)) }),
      );
    });

  auth
    .command('whoami')
    .description('show who you are, your roles, and when your token ends')
    .action(async () => {
      const api = await cli.connect();
      const caller = await readCaller(api);
      cli.show(caller, fields(await describe(api, caller)));
    });

  auth
    .command('token')
    .description('print your token and nothing else, for scripts')
    .action(async () => {
      const { token } = await findAddress();
      cli.show({ access_token: token }, [token]);
    });

  auth
    .command('permissions')
    .description('list the permissions, which roles have each, and which you hold')
    .option('--org <org>', 'yours in this org (default: those that you hold anywhere)')
    .addOption(new Option('--project <project>', 'yours in this project').conflicts('org'))
    .action(async (flags) => {
      const api = await cli.connect();
      const named = (flags.org ?? flags.project) === undefined ? null : await findPlace(api, flags);
      const { permissions: held } = await readCaller(api, named?.place);
      const all = await (await api.auth.permissions.$get()).json();
      const rows = all.matrix.map(({ permission, member, admin, owner }) => [
        permission,
        ...[member, admin, owner, held.includes(permission)].map((has) => (has ? 'yes' : '-')),
      ]);
      cli.show({ ...all, held }, table(['PERMISSION', 'MEMBER', 'ADMIN', 'OWNER', 'YOU'], rows));
    });
};

async function describe(api: ApiClient, caller: AuthStatus): Promise<Record<string, string>> {
  return callerFields(caller, caller.project_memberships.length > 0 ? await allProjects(api) : []);
}

async function profileHolding(url: string, token: string): Promise<string | null> {
  const { active, profiles } = await readProfiles();
  const holders = profiles.filter((profile) => profile.url === url && profile.token === token);
  return (holders.find(({ name }) => name === active) ?? holders[0])?.name ?? null;
}
