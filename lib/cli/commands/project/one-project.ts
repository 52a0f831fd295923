import type { ApiClient } from '../../../client/api-client.ts';
import { MANIFEST_PATH } from '../../../domain/manifest/schema.ts';
import type { SecretValidation } from '../../../domain/secrets/validation.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import { requireMay } from '../../api/people.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { confirm, YES } from '../../input/confirm.ts';
import { readTextFile } from '../../input/read-text.ts';
import {
  checkLocalRepository,
  findInRepository,
  REPO_HELP,
  repositoryFrom,
} from '../../input/repository.ts';
import { counted } from '../../terminal/text.ts';
import { projectDetails } from '../../views/projects.ts';

export const oneProjectCommands: CommandGroup = (projects, cli) => {
  const onProject = (verb: string) =>
    projects
      .command(verb)
      .argument('[project]', PROJECT_HELP)
      .option('--project <project>', 'the same, as a flag');

  onProject('show')
    .alias('get')
    .description('show a project')
    .action(async (reference, options) => {
      const project = await findProject(await cli.connect(), reference ?? options.project);
      cli.show(project, projectDetails(project));
    });

  onProject('update')
    .description("change a project's repository, branch or name")
    .option('--repo <repo>', REPO_HELP, repositoryFrom)
    .option('--branch <branch>', 'the branch that holds the plan')
    .option('--name <name>', 'its new name')
    .action(async (reference, { project: flagged, repo, branch, name }) => {
      if ((repo ?? branch ?? name) === undefined) {
        throw new UsageError('Say what to change, with --repo, --branch or --name.');
      }
      await checkLocalRepository(repo);
      const api = await cli.connect();
      const param = await pathOf(api, reference ?? flagged);
      const json = { repo_url: repo, branch, name };
      const project = await (await api.projects[':project_id'].$patch({ param, json })).json();
      cli.show(project, projectDetails(project));
    });

  onProject('sync')
    .description('have the plan and manifest read now, rather than at the next poll')
    .option('--validate-secrets', "first check the secrets that this repository's manifest names")
    .option('--strict', 'the same, and exit 1, with nothing read, if one is not set')
    .action(async (reference, { project, validateSecrets, strict }) => {
      const api = await cli.connect();
      const param = await pathOf(api, reference ?? project);
      const missing = validateSecrets || strict ? await missingSecrets(api, param) : undefined;
      const remedies = (missing ?? []).map(
        ({ key, hints }) => `${key} is not set. Run \`${hints[0]}\`.`,
      );
      const result = { ...param, secret_validation: missing && { missing } };
      if (strict && remedies.length > 0) {
        cli.show(result, remedies);
        throw new Error(
          `The manifest names ${counted(remedies.length, 'secret')} that no scope has.`,
        );
      }
      await api.projects[':project_id'].sync.$post({ param });
      cli.show(result, [
        ...remedies,
        'An arm will read the plan. `cirrata status` shows what it finds.',
      ]);
    });

  projects
    .command('delete')
    .description('delete a project: stop its jobs, and remove its secrets')
    .argument('<project>', 'its id, slug or name')
    .addOption(YES)
    .action(async (reference, { yes }) => {
      const api = await cli.connect();
      const { id, name } = await findProject(api, reference);
      const param = { project_id: id };
      if (!yes) await requireMay(api, 'projects:delete', param);
      await confirm(
        yes,
        `This deletes the project ${name} (${id}), stops its jobs and removes its secrets. ` +
          "Its repository is not touched. It can't be undone.",
      );
      await api.projects[':project_id'].$delete({ param, query: {} });
      cli.show({ id, deleted: true }, [
        `The project ${name} is deleted. Its jobs are being stopped, and its secrets are removed.`,
      ]);
    });
};

/** Outside a repository with a manifest, of the one that was last read from the project's branch. */
async function missingSecrets(
  api: ApiClient,
  param: { project_id: string },
): Promise<SecretValidation['missing']> {
  const file = findInRepository(MANIFEST_PATH);
  const json = { manifest_yaml: (file && (await readTextFile('manifest', file))) || undefined };
  const answer = await api.projects[':project_id'].secrets.validate.$post({ param, json });
  return (await answer.json()).missing;
}

async function pathOf(api: ApiClient, reference?: string): Promise<{ project_id: string }> {
  return { project_id: (await findProject(api, reference)).id };
}
