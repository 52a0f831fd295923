import type { Org } from '../../domain/orgs/schema.ts';
import { allOrgs, allProjects, findOrg } from '../api/find.ts';
import { requireMay } from '../api/people.ts';
import type { CommandGroup } from '../cli.ts';
import { confirm, YES } from '../input/confirm.ts';
import { fields, table } from '../terminal/table.ts';
import { counted, type Line } from '../terminal/text.ts';
import { orgMemberCommands } from './access/members.ts';
import { orgSpendCommand } from './money/spend.ts';

const ORG_HELP = 'its id, slug or name (default: the only one)';

const MAKERS = [
  ['ensure', 'find an org by its name, or else create it'],
  ['create', 'create an org'],
] as const;

export const orgCommands: CommandGroup = (parent, cli) => {
  const orgs = parent.command('org').description('group projects, and share secrets among them');

  for (const [verb, description] of MAKERS) {
    orgs
      .command(verb)
      .description(description)
      .argument('<name>')
      .option('--slug <slug>', 'a short name (default: made from the name)')
      .action(async (name, { slug }) => {
        const api = await cli.connect();
        const route = verb === 'ensure' ? api.orgs.ensure : api.orgs;
        const org = await (await route.$post({ json: { name, slug } })).json();
        cli.show(org, orgDetails(org));
      });
  }

  orgs
    .command('list')
    .description('list the orgs')
    .action(async () => {
      const data = await allOrgs(await cli.connect());
      const rows = data.map(({ id, slug, name }) => [id, slug, name]);
      cli.show({ data }, table(['ORG', 'SLUG', 'NAME'], rows));
    });

  orgs
    .command('show')
    .alias('get')
    .description('show an org')
    .argument('[org]', ORG_HELP)
    .action(async (reference) => {
      const org = await findOrg(await cli.connect(), reference);
      cli.show(org, orgDetails(org));
    });

  orgs
    .command('update')
    .description('rename an org')
    .argument('[org]', ORG_HELP)
    .requiredOption('--name <name>', 'its new name')
    .action(async (reference, json) => {
      const api = await cli.connect();
      const param = { org_id: (await findOrg(api, reference)).id };
      const org = await (await api.orgs[':org_id'].$patch({ param, json })).json();
      cli.show(org, orgDetails(org));
    });

  orgs
    .command('delete')
    .description('delete an org with its projects: stop their jobs, and remove all their secrets')
    .argument('<org>', 'its id, slug or name')
    .addOption(YES)
    .action(async (reference, { yes }) => {
      const api = await cli.connect();
      const { id, name } = await findOrg(api, reference);
      if (!yes) await requireMay(api, 'orgs:delete', { org_id: id });
      const projects = (await allProjects(api, id)).map((project) => project.name);
      const listed = projects.length > 0 ? ` (${projects.join(', ')})` : '';
      const itsProjects = `${counted(projects.length, 'project')}${listed}`;
      await confirm(
        yes,
        `This deletes the org ${name} (${id}) with its ${itsProjects}. It stops their jobs, and ` +
          "removes their secrets and the org's secrets and service accounts. It can't be undone.",
      );
      await api.orgs[':org_id'].$delete({ param: { org_id: id }, query: {} });
      cli.show({ id, deleted: true }, [
        `The org ${name} is deleted, with its ${itsProjects}.`,
        'Their jobs are being stopped. The secrets and service accounts are removed.',
      ]);
    });

  orgMemberCommands(orgs, cli);
  orgSpendCommand(orgs, cli);
};

function orgDetails(org: Org): Line[] {
  return fields({ Org: org.id, Name: org.name, Slug: org.slug, Created: org.created_at });
}
