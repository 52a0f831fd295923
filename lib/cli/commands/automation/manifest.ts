import type { CommandGroup } from '../../cli.ts';

export const manifestCommands: CommandGroup = () => undefined;
