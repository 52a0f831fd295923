import type { CommandGroup } from '../../cli.ts';
import { logoutCommand } from './logout.ts';
import { mintCommand } from './mint.ts';
import { serviceAccountCommands } from './service-accounts.ts';
import { serviceTokenCommands } from './service-tokens.ts';
import { sessionCommands } from './session.ts';
import { signInCommands } from './sign-in/index.ts';

export const authCommands: CommandGroup = (parent, cli) => {
  const auth = parent.command('auth').description('sign in and out, and get tokens');
  signInCommands(auth, cli);
  logoutCommand(auth, cli);
  sessionCommands(auth, cli);
  mintCommand(auth, cli);
  serviceAccountCommands(auth, cli);
  serviceTokenCommands(auth, cli);
};
