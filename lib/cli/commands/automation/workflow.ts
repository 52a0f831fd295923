import type { CommandGroup } from '../../cli.ts';

export const workflowCommands: CommandGroup = () => undefined;
