import type { ManifestVerdict } from '../../../domain/manifest/requests.ts';
import { LARGEST_MANIFEST_BYTES, MANIFEST_PATH } from '../../../domain/manifest/schema.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { Cli, CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { readFileStart } from '../../input/read-text.ts';
import { findInRepository } from '../../input/repository.ts';
import { counted } from '../../terminal/text.ts';
import { manifestDetails, verdictLines } from '../../views/manifest.ts';

const FILE_HELP = `default: this repository's ${MANIFEST_PATH}`;
const SECRETS_HELP = 'also ask the server whether the secrets that it names are set';
const STRICT_HELP = 'the same, and a secret that is not set is an error';

interface Checks {
  project?: string;
  validateSecrets?: boolean;
  strict?: boolean;
}

export const manifestCommands: CommandGroup = (parent, cli) => {
  const manifest = parent
    .command('manifest')
    .description("check a project's manifest, and see which one is in force");
  const onFile = (verb: string) =>
    manifest
      .command(verb)
      .argument('[file]', FILE_HELP)
      .option('--validate-secrets', SECRETS_HELP)
      .option('--strict', STRICT_HELP)
      .option('--project <project>', PROJECT_HELP);

  onFile('validate')
    .description('list all errors and warnings, with no server; exit 1 if there are errors')
    .action(async (given, checks) => {
      const { file, verdict } = await validate(cli, given, checks);
      showVerdict(cli, file, verdict);
    });

  onFile('sync')
    .description(
      "put a file's pipelines and workflows in force, until the branch's manifest changes",
    )
    .action(async (given, checks) => {
      const { file, yaml, verdict } = await validate(cli, given, checks);
      if (!verdict.valid) showVerdict(cli, file, verdict);
      const { routes, param } = await routesOf(cli, checks.project);
      const json = { yaml, validate_secrets: checks.validateSecrets, strict: checks.strict };
      const inForce = await (await routes.$post({ param, json })).json();
      cli.show(inForce, manifestDetails(inForce));
    });

  manifest
    .command('show')
    .description('show the manifest that is in force, and why a newer one is not')
    .option('--project <project>', PROJECT_HELP)
    .option('--yaml', 'print only its text')
    .action(async ({ project, yaml }) => {
      const { routes, param } = await routesOf(cli, project);
      const inForce = await (await routes.$get({ param })).json();
      cli.show(inForce, yaml ? [inForce.yaml.replace(/\n$/, '')] : manifestDetails(inForce));
    });

  manifest
    .command('schema')
    .description("print the manifest's JSON Schema, for editors")
    .action(async () => {
      const { manifestJsonSchema } = await import('../../../domain/manifest/json-schema.ts');
      const schema = manifestJsonSchema();
      cli.show(schema, [JSON.stringify(schema, null, 2)]);
    });
};

async function routesOf(cli: Cli, reference: string | undefined) {
  const api = await cli.connect();
  const param = { project_id: (await findProject(api, reference)).id };
  return { routes: api.projects[':project_id'].manifest, param };
}

async function validate(
  cli: Cli,
  given: string | undefined,
  { project, validateSecrets, strict = false }: Checks,
): Promise<{ file: string; yaml: string; verdict: ManifestVerdict }> {
  const file = given ?? findInRepository(MANIFEST_PATH);
  if (file === null) {
    throw new UsageError(
      `There is no ${MANIFEST_PATH} here. Name a file, or run \`cirrata init\`.`,
    );
  }
  const bytes = await readFileStart('file', file, LARGEST_MANIFEST_BYTES);
  const { checkManifest } = await import('../../../domain/manifest/check.ts');
  const { verdictOn, withSecrets } = await import('../../../domain/manifest/verdict.ts');
  const checked = checkManifest(bytes, { name: file });
  // The API takes no empty text.
  const yaml = checked.manifest?.text || '\n';
  if (!checked.manifest || !(validateSecrets || strict)) {
    return { file, yaml, verdict: verdictOn(checked) };
  }
  const api = await cli.connect();
  const param = { project_id: (await findProject(api, project)).id };
  const route = api.projects[':project_id'].secrets.validate;
  const secrets = await (await route.$post({ param, json: { manifest_yaml: yaml } })).json();
  return { file, yaml, verdict: withSecrets(checked, secrets, strict) };
}

/** Throws if there are errors. */
function showVerdict(cli: Cli, file: string, verdict: ManifestVerdict): void {
  cli.show(verdict, verdictLines(file, verdict));
  if (!verdict.valid) throw new Error(`${file} has ${counted(verdict.errors.length, 'error')}.`);
}
