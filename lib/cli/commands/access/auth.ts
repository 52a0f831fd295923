import type { CommandGroup } from '../../cli.ts';
import { signInCommands } from './sign-in/index.ts';

export const authCommands: CommandGroup = (parent, cli) => {
  const auth = parent.command('auth').description('sign in and out, and get tokens');
  signInCommands(auth, cli);
};
