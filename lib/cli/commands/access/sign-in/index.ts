import type { CommandGroup } from '../../../cli.ts';

export const signInCommands: CommandGroup = () => undefined;
