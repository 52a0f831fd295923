import type { CommandGroup } from '../../cli.ts';

export const pipelineCommands: CommandGroup = () => undefined;
