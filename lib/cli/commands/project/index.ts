import { allProjects, findOrg } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { table } from '../../terminal/table.ts';
import { projectMemberCommands } from '../access/members.ts';
import { projectSpendCommand } from '../money/spend.ts';
import { createCommands } from './create.ts';
import { oneProjectCommands } from './one-project.ts';

export const projectCommands: CommandGroup = (parent, cli) => {
  const projects = parent.command('project').description('add repositories, and change them');
  createCommands(projects, cli);

  projects
    .command('list')
    .description('list the projects')
    .option('--org <org>', "only this org's")
    .action(async ({ org }) => {
      const api = await cli.connect();
      const data = await allProjects(api, org === undefined ? org : (await findOrg(api, org)).id);
      const rows = data.map(({ slug, name, branch, repo_url }) => [slug, name, branch, repo_url]);
      cli.show({ data }, table(['PROJECT', 'NAME', 'BRANCH', 'REPOSITORY'], rows));
    });

  oneProjectCommands(projects, cli);
  projectMemberCommands(projects, cli);
  projectSpendCommand(projects, cli);
};
