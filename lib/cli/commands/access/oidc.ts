import type { CommandGroup } from '../../cli.ts';

export const oidcCommands: CommandGroup = () => undefined;
