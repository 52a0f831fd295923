import type { CommandGroup } from '../../cli.ts';
import { oidcCommands } from './oidc.ts';
import { inviteCommands } from './sign-in/invites.ts';

export const adminCommands: CommandGroup = (parent, cli) => {
  const admin = parent.command('admin').description('let people in, and rotate keys');
  inviteCommands(admin, cli);
  oidcCommands(admin, cli);
};
