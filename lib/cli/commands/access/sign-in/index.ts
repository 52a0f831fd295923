import type { CommandGroup } from '../../../cli.ts';
import { requestAccessCommand } from './access-requests.ts';
import { bootstrapCommand } from './bootstrap.ts';
import { keyCommands } from './keys.ts';
import { loginCommand } from './login.ts';

export const signInCommands: CommandGroup = (auth, cli) => {
  for (const addTo of [loginCommand, bootstrapCommand, requestAccessCommand, keyCommands]) {
    addTo(auth, cli);
  }
};
