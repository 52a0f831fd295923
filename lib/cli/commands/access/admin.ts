import type { CommandGroup } from '../../cli.ts';
import { adminKeyCommand } from './admin-key.ts';
import { oidcCommands } from './oidc.ts';
import { inviteCommands } from './sign-in/invites.ts';
import { signingKeyCommands } from './signing-keys.ts';
import { userCommands } from './users.ts';

export const adminCommands: CommandGroup = (parent, cli) => {
  const admin = parent.command('admin').description('let people in, and rotate keys');
  inviteCommands(admin, cli);
  userCommands(admin, cli);
  oidcCommands(admin, cli);
  signingKeyCommands(admin, cli);
  adminKeyCommand(admin, cli);
};
