import { Option } from '@commander-js/extra-typings';
import { KeyProvider } from '../../../../domain/identities/schema.ts';
import { type IssuedToken, LONGEST_TOKEN_DAYS } from '../../../../domain/tokens/claims.ts';
import { signInThroughBrowser } from '../../../api/browser-sign-in.ts';
import { signInWithNostr, signInWithSsh } from '../../../api/key-sign-in.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { choice, numberFrom } from '../../../input/checked.ts';
import { findTarget, finishSignIn, HELP } from './signed-in.ts';

const FOR_KEYS = ['email', 'sshKey', 'invite', 'nostr', 'provider'];

export const loginCommand: CommandGroup = (auth, cli) => {
  auth
    .command('login')
    .description('sign in, and save the token in a profile')
    .option('--api-url <url>', HELP.apiUrl)
    .option('--profile <name>', HELP.profile)
    .option('--email <address>', 'whom to sign in as (default: whoever has the key)')
    .option('--ssh-key <file>', 'the key (default: the usual ones in ~/.ssh, then ssh-agent)')
    .option(
      '--ttl <days>',
      'how long the token lasts (default: 1)',
      numberFrom('--ttl', 1, LONGEST_TOKEN_DAYS),
    )
    .option('--invite <code>', 'accept this invite with the key')
    .addOption(
      new Option('--nostr', 'use a Nostr secret key, from standard input or a prompt').conflicts(
        'provider',
      ),
    )
    .addOption(choice('--provider <name>', 'the kind of key', KeyProvider.options))
    .addOption(new Option('--browser', 'sign in at the OIDC provider').conflicts(FOR_KEYS))
    .option('--no-open', 'with --browser: print the address, and open nothing')
    .addOption(new Option('--aws', HELP.aws).conflicts([...FOR_KEYS, 'browser', 'ttl', 'apiUrl']))
    .option('--stack <name>', HELP.stack)
    .option('--region <region>', HELP.region)
    .action(async (options) => {
      const { email, sshKey, browser, open, ttl } = options;
      const isNostr = options.nostr || options.provider === 'nostr';
      if (!open && !browser) throw new UsageError('--no-open: it needs --browser.');
      if (isNostr && sshKey) throw new UsageError('--ssh-key: leave it out to sign in with Nostr.');
      const { target, adminKey } = await findTarget(options);
      const login = { email, ttl_days: ttl, invite_code: options.invite };
      const signIn = (): Promise<IssuedToken> => {
        if (browser) return signInThroughBrowser(target, { days: ttl, opensBrowser: open });
        return isNostr ? signInWithNostr(target, login) : signInWithSsh(target, login, sshKey);
      };
      await finishSignIn(cli, target, adminKey ?? (await signIn()).access_token);
    });
};
