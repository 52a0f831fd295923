import type { CommandGroup } from '../../cli.ts';

export const initCommand: CommandGroup = () => undefined;
