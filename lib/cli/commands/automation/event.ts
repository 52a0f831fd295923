import type { CommandGroup } from '../../cli.ts';

export const eventCommands: CommandGroup = () => undefined;
