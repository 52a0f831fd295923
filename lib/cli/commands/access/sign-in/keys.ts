import type { Identity } from '../../../../domain/identities/schema.ts';
import { Reference } from '../../../../domain/input/fields.ts';
import type { Cli, CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checked } from '../../../input/checked.ts';
import { nostrPublicKey } from '../../../input/nostr-keys.ts';
import { readPublicKey } from '../../../input/ssh-keys.ts';
import { table } from '../../../terminal/table.ts';
import { describeLimits } from './signed-in.ts';

const WHOSE = "another user's, for their admin (default: your own)";
const KINDS: Record<Identity['provider'], string> = {
  github_ssh: 'ssh',
  nostr: 'nostr',
  oidc: 'oidc',
};

export const keyCommands: CommandGroup = (auth, cli) => {
  const keys = auth.command('keys').description('manage the keys that sign in');

  keys
    .command('list', { isDefault: true })
    .description('list the keys, and the accounts at the OIDC provider')
    .option('--email <address>', WHOSE)
    .action(async (query) => {
      const api = await cli.connect();
      showKeys(cli, (await (await api.auth.identities.$get({ query })).json()).data);
    });

  keys
    .command('add')
    .description('register a key')
    .option('--ssh-key <file>', 'an SSH key; only its public half is sent')
    .option('--github <name>', 'the SSH keys that GitHub lists for this user')
    .option('--nostr <key>', 'a Nostr public key')
    .option('--label <text>', 'a name for the key')
    .option('--email <address>', WHOSE)
    .action(async ({ sshKey, github, nostr, label, email }) => {
      if ([sshKey, github, nostr].filter(Boolean).length !== 1) {
        throw new UsageError('Give exactly one of --ssh-key, --github and --nostr.');
      }
      if (github && label) throw new UsageError('--label: keys from GitHub are named after it.');
      const { identities } = (await cli.connect()).auth;
      if (github) {
        const answer = await identities.github.$post({ json: { github_username: github, email } });
        return showKeys(cli, (await answer.json()).data);
      }
      const public_key = await (nostr ? nostrPublicKey('--nostr', nostr) : readPublicKey(sshKey));
      showKeys(cli, [
        await (await identities.$post({ json: { public_key, label, email } })).json(),
      ]);
    });

  keys
    .command('remove')
    .description('remove a key, and end the tokens that it gave')
    .argument('<key>', 'its id, as `list` shows it')
    .option('--email <address>', WHOSE)
    .action(async (given, query) => {
      const identity_id = checked('key', Reference, given);
      const api = await cli.connect();
      await api.auth.identities[':identity_id'].$delete({ param: { identity_id }, query });
      cli.show({ id: identity_id, removed: true }, [`${identity_id} is removed.`]);
    });
};

function showKeys(cli: Cli, data: Identity[]): void {
  const rows = data.map(({ id, provider, fingerprint, label, limits }) => [
    id,
    KINDS[provider],
    fingerprint,
    label ?? '',
    limits ? describeLimits(limits) : 'everywhere',
  ]);
  cli.show({ data }, table(['KEY', 'KIND', 'FINGERPRINT', 'LABEL', 'COUNTS'], rows));
}
