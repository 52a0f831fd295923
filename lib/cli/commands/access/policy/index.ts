import type { CommandGroup } from '../../../cli.ts';

export const policyCommands: CommandGroup = () => undefined;
