import { isDeepStrictEqual } from 'node:util';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { InvalidInput, NotFound } from '../errors.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import { settingsOf } from '../repositories/store.ts';
import { checkSecrets } from '../secrets/validate.ts';
import { loadText } from '../texts/store.ts';
import { type Checked, checkManifest, checkManifestText } from './check.ts';
import { draftManifest, manifestWrites } from './in-force.ts';
import type {
  ManifestVerdict,
  ManifestView,
  SecretChecks,
  SyncManifest,
  ValidateManifest,
} from './requests.ts';
import { MANIFEST_PATH, type Settings } from './schema.ts';
import { branchManifests, type ManifestRow, manifestOf } from './store.ts';
import { sectionsOf, verdictOn, withSecrets } from './verdict.ts';

const MOST_ERRORS_SHOWN = 10;
const OTHER_RULES =
  "Its x-cirrata, x-eve.defaults or x-eve.requires differ from those of the project's branch, " +
  'which stay in force. Commit the manifest there to change them.';

export async function getManifest(context: Context, reference: string): Promise<ManifestView> {
  const project = await requireProject(context, reference);
  const row = await requireManifest(context, project);
  const yaml = await loadText(context, row.yaml);
  const checked = checkManifestText(yaml);
  return await viewOf(context, row, yaml, checked, verdictOn(checked));
}

/** Its flows are in force until the manifest of the project's branch changes. */
export async function syncManifest(
  context: Context,
  reference: string,
  { yaml, git_sha, branch, ...checks }: SyncManifest,
): Promise<ManifestView> {
  const project = await requireProject(context, reference);
  const origin = { source: 'api', git_sha: git_sha ?? null, branch: branch ?? null } as const;
  return await retryOnConflict(async () => {
    // Read first: a sync that changes the rules after this also changes the row, and is noticed.
    const before = await manifestOf(context, project.id);
    const checked = checkManifest(Buffer.from(yaml), {
      rules: await settingsOf(context, project.id),
    });
    const verdict = await judge(context, project, checked, checks);
    const { manifest } = checked;
    if (!manifest || !verdict.valid) {
      throw new InvalidInput(`yaml: ${verdict.errors.slice(0, MOST_ERRORS_SHOWN).join(' ')}`);
    }
    if (before?.hash === manifest.hash) {
      return await viewOf(context, before, manifest.text, checked, verdict);
    }
    const row = await draftManifest(context, project.id, manifest, origin);
    await context.table.commit(await manifestWrites(context, before, row));
    return await viewOf(context, row, manifest.text, checked, verdict);
  });
}

export async function validateManifest(
  context: Context,
  reference: string,
  { manifest_yaml, ...checks }: ValidateManifest,
): Promise<ManifestVerdict> {
  const project = await requireProject(context, reference);
  const checked =
    manifest_yaml === undefined
      ? checkManifestText(await loadText(context, (await requireManifest(context, project)).yaml))
      : checkManifest(Buffer.from(manifest_yaml));
  return await judge(context, project, checked, checks);
}

async function judge(
  context: Context,
  project: ProjectRow,
  checked: Checked,
  { validate_secrets, strict = false }: SecretChecks,
): Promise<ManifestVerdict> {
  const settings = checked.manifest?.settings;
  if (!settings || !(validate_secrets || strict)) return verdictOn(checked);
  const secrets = await checkSecrets(context, project, settings.named_secrets, settings.env_name);
  return withSecrets(checked, secrets, strict);
}

async function requireManifest(context: Context, { id }: ProjectRow): Promise<ManifestRow> {
  const row = await manifestOf(context, id);
  if (row) return row;
  const problem = await headProblemOf(context, id);
  const remedy = `Commit ${MANIFEST_PATH} to its branch; \`cirrata init\` writes one.`;
  throw new NotFound(`The project has no manifest in force. ${problem ?? remedy}`);
}

async function headProblemOf(context: Context, project_id: string): Promise<string | null> {
  return (await context.table.get(branchManifests, { project_id }))?.problem ?? null;
}

async function viewOf(
  context: Context,
  { project_id, hash, source, git_sha, branch, created_at }: ManifestRow,
  yaml: string,
  { manifest }: Checked,
  { errors, warnings, secret_validation }: ManifestVerdict,
): Promise<ManifestView> {
  const [head_problem, rules] = await Promise.all([
    headProblemOf(context, project_id),
    settingsOf(context, project_id),
  ]);
  const hasOtherRules = source === 'api' && manifest && !haveSameRules(manifest.settings, rules);
  const namesOf = (kind: string): string[] =>
    manifest?.automation.flows.flatMap((flow) => (flow.kind === kind ? flow.name : [])) ?? [];
  return {
    id: `mnf_${hash.slice(0, 26)}`,
    ...{ project_id, manifest_hash: hash, source, git_sha, branch, yaml },
    ...sectionsOf(manifest?.content ?? {}),
    pipelines: namesOf('pipeline'),
    workflows: namesOf('workflow'),
    secret_validation,
    warnings: [...(hasOtherRules ? [OTHER_RULES] : []), ...errors, ...warnings],
    head_problem,
    created_at,
    updated_at: created_at,
  };
}

function haveSameRules(one: Settings, other: Settings): boolean {
  return isDeepStrictEqual({ ...one, named_secrets: [] }, { ...other, named_secrets: [] });
}
