import { Option } from '@commander-js/extra-typings';
import { Role } from '../../../../domain/access/permissions.ts';
import { Reference } from '../../../../domain/input/fields.ts';
import { DEFAULT_INVITE_DAYS, type Invite } from '../../../../domain/invites/schema.ts';
import { LONGEST_TOKEN_DAYS } from '../../../../domain/tokens/claims.ts';
import { findOrg } from '../../../api/find.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checked, choice, numberFrom } from '../../../input/checked.ts';
import { nostrPublicKey } from '../../../input/nostr-keys.ts';
import { readPublicKey } from '../../../input/ssh-keys.ts';
import { shellWord } from '../../../terminal/shell.ts';
import { fields, table } from '../../../terminal/table.ts';
import type { Line } from '../../../terminal/text.ts';
import { reviewCommands } from './access-requests.ts';

const ORG_HELP = "the org's id, slug or name (default: the only one)";

export const inviteCommands: CommandGroup = (admin, cli) => {
  admin
    .command('invite')
    .description('invite someone to an org; no mail is sent')
    .option('--org <org>', ORG_HELP)
    .option('--email <address>', 'their address; alone, it gives a code to pass on')
    .addOption(new Option('--ssh-key <file>', 'their public key').conflicts(['github', 'nostr']))
    .addOption(new Option('--github <name>', 'their user name on GitHub').conflicts('nostr'))
    .addOption(new Option('--nostr <key>', 'their Nostr public key').conflicts('email'))
    .addOption(choice('--role <role>', 'their role (default: member)', Role.options))
    .option(
      '--ttl <days>',
      `how long it is open (default: ${DEFAULT_INVITE_DAYS})`,
      numberFrom('--ttl', 1, LONGEST_TOKEN_DAYS),
    )
    .action(async ({ org, email, sshKey, github, nostr, role, ttl }) => {
      if (!(email || sshKey || github || nostr)) {
        throw new UsageError('Say whom to invite, with --email, --ssh-key, --github or --nostr.');
      }
      const nostrKey = nostr === undefined ? undefined : await nostrPublicKey('--nostr', nostr);
      const identity_hint = sshKey === undefined ? nostrKey : await readPublicKey(sshKey);
      const api = await cli.connect();
      const org_id = (await findOrg(api, org)).id;
      const json = { org_id, email, identity_hint, github_username: github, role, ttl_days: ttl };
      const invite = await (await api.auth.invites.$post({ json })).json();
      cli.show(invite, inviteDetails(invite, api.health.$url().href.replace(/\/health$/, '')));
    });

  const invites = admin.command('invites').description("list and revoke an org's invites");

  invites
    .command('list', { isDefault: true })
    .description('list the invites, newest first')
    .option('--org <org>', ORG_HELP)
    .action(async ({ org }) => {
      const api = await cli.connect();
      const param = { org_id: (await findOrg(api, org)).id };
      const { data } = await (await api.orgs[':org_id'].invites.$get({ param })).json();
      const rows = data.map((one) => [
        one.id,
        inviteeOf(one),
        one.role,
        one.status,
        one.expires_at,
      ]);
      cli.show({ data }, table(['INVITE', 'FOR', 'ROLE', 'STATUS', 'UNTIL'], rows));
    });

  invites
    .command('revoke')
    .description('take back an invite that has not been accepted')
    .argument('<invite>', 'its id')
    .option('--org <org>', ORG_HELP)
    .action(async (given, { org }) => {
      const invite_id = checked('invite', Reference, given);
      const api = await cli.connect();
      const param = { org_id: (await findOrg(api, org)).id, invite_id };
      await api.orgs[':org_id'].invites[':invite_id'].$delete({ param });
      cli.show({ id: invite_id, revoked: true }, [`${invite_id} is revoked.`]);
    });

  reviewCommands(admin, cli);
};

function inviteeOf({ email, identity_hint }: Invite): string {
  return [...new Set([email, identity_hint])].filter(Boolean).join(', ') || 'whoever has the code';
}

function inviteDetails(invite: Invite, url: string): Line[] {
  const { id, role, expires_at, email, provider_hint, invite_code } = invite;
  const flags = [
    `--api-url ${url}`,
    provider_hint && email ? `--email ${shellWord(email)}` : `--invite ${invite_code}`,
    provider_hint === 'nostr' && '--nostr',
  ];
  return [
    ...fields({ Invite: id, For: inviteeOf(invite), Role: role, Until: expires_at }),
    '',
    provider_hint ? 'They sign in with:' : 'Pass this on in private. The code is not shown again:',
    `  cirrata auth login ${flags.filter(Boolean).join(' ')}`,
  ];
}
