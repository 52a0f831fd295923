import type { CommandGroup } from '../../cli.ts';

export const webhookCommands: CommandGroup = () => undefined;
