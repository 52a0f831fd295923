import type { CommandGroup } from '../../../cli.ts';
import { bindingCommands } from './bindings.ts';
import { fileCommands } from './file.ts';
import { groupCommands } from './groups.ts';
import { questionCommands } from './questions.ts';
import { roleCommands } from './roles.ts';

export const policyCommands: CommandGroup = (parent, cli) => {
  const access = parent.command('access').description('custom roles, groups and who may do what');
  const groups = [questionCommands, roleCommands, groupCommands, bindingCommands, fileCommands];
  for (const addTo of groups) addTo(access, cli);
};
