import { SecretKey } from '../../../domain/secrets/schema.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { checked } from '../../input/checked.ts';
import { readTextFile } from '../../input/read-text.ts';
import { type Line, styled } from '../../terminal/text.ts';

const SHAREABLE_HELP = 'only GITHUB_WEBHOOK_SECRET is allowed';

export const projectSecretCommands: CommandGroup = (secrets, cli) => {
  const onProject = (verb: string) =>
    secrets.command(verb).option('--project <project>', PROJECT_HELP);
  async function routesOf(reference: string | undefined) {
    const api = await cli.connect();
    const param = { project_id: (await findProject(api, reference)).id };
    return { routes: api.projects[':project_id'].secrets, param };
  }

  onProject('validate')
    .description('check that the secrets which the manifest names are set; exit 1 if not')
    .option('--keys <a,b>', 'check these instead', addKeys)
    .option('--manifest <file>', 'check this manifest instead')
    .action(async ({ project, keys, manifest }) => {
      const manifest_yaml = manifest && (await readTextFile('--manifest', manifest));
      const { routes, param } = await routesOf(project);
      const answer = await routes.validate.$post({ param, json: { keys, manifest_yaml } });
      const validation = await answer.json();
      const { missing, checked: all, warnings } = validation;
      const good = all.length > 0 ? `Set: ${all.join(', ')}.` : 'No secret is named.';
      cli.show(validation, [
        ...(missing.length > 0 ? missing.flatMap(remedy) : [good]),
        ...warnings,
      ]);
      if (missing.length > 0)
        throw new Error(`${missing.length} of ${all.length} secrets are not set.`);
    });

  onProject('ensure')
    .description('have a secret made up, unless the project has it')
    .requiredOption('--keys <a,b>', SHAREABLE_HELP, addKeys)
    .action(async ({ project, keys }) => {
      const { routes, param } = await routesOf(project);
      const ensured = await (await routes.ensure.$post({ param, json: { keys } })).json();
      cli.show(ensured, [
        ...ensured.created.map((key) => `${key} is made.`),
        ...ensured.existing.map((key) => `${key} was there already.`),
      ]);
    });

  onProject('export')
    .description("print a secret's value, to give it to another service")
    .requiredOption('--keys <a,b>', SHAREABLE_HELP, addKeys)
    .action(async ({ project, keys }) => {
      const { routes, param } = await routesOf(project);
      const exported = await (await routes.export.$post({ param, json: { keys } })).json();
      cli.show(
        exported,
        exported.data.map(({ key, value }) => `${key}=${value}`),
      );
    });
};

function remedy(missing: { key: string; hints: string[]; suggestion?: string }): Line[] {
  const like = missing.suggestion ? ` ${missing.suggestion} is: is that the one?` : '';
  const commands = missing.hints.map((hint) => styled('cyan', `  ${hint}`));
  return [`${missing.key} is not set.${like} Any of these sets it:`, ...commands];
}

function addKeys(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(',').map((key) => checked('--keys', SecretKey, key.trim()))];
}
