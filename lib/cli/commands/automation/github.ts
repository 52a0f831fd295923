import type { CommandGroup } from '../../cli.ts';

export const gitHubCommands: CommandGroup = () => undefined;
