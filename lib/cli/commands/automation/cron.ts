import type { CommandGroup } from '../../cli.ts';

export const cronCommands: CommandGroup = () => undefined;
