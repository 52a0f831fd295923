import type { CommandGroup } from '../../../cli.ts';

export const inviteCommands: CommandGroup = () => undefined;
