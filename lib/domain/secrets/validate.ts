import { z } from 'zod';
import type { Context } from '../context.ts';
import { CannotRun, InvalidInput } from '../errors.ts';
import { textUpTo } from '../input/fields.ts';
import { callerAsAuthor, lenderOf } from '../jobs/author.ts';
import { parseManifest } from '../manifest/parse.ts';
import { LARGEST_MANIFEST_BYTES, MANIFEST_PATH, type Settings } from '../manifest/schema.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { requireProject } from '../projects/store.ts';
import { repositoryOf } from '../repositories/store.ts';
import { readDevSecrets } from './dev-secrets.ts';
import { DEV_SECRETS_PATH, SecretKeys } from './schema.ts';
import { readKeyring } from './scopes.ts';
import type { SecretValidation } from './validation.ts';

export const ValidationRequest = z.strictObject({
  keys: SecretKeys.optional(),
  manifest_yaml: textUpTo(LARGEST_MANIFEST_BYTES, '1 MB').min(1, 'must not be empty').optional(),
});

/** With no keys and no manifest in the request, it checks the project's own manifest. */
export async function validateSecrets(
  context: Context,
  reference: string,
  { keys, manifest_yaml }: z.infer<typeof ValidationRequest>,
): Promise<SecretValidation> {
  const project = await requireProject(context, reference);
  const settings = manifest_yaml
    ? settingsIn(manifest_yaml)
    : (await repositoryOf(context, project.id)).settings;
  const named = manifest_yaml || !keys ? (settings?.named_secrets ?? []) : [];
  const checked = [...new Set([...(keys ?? []), ...named])];
  const validation = await checkSecrets(context, project, checked, settings?.env_name ?? null);
  if (settings || keys) return validation;
  const unread = `${MANIFEST_PATH} has not been read, so nothing was checked.`;
  return { ...validation, warnings: [unread, ...validation.warnings] };
}

/** Which of the keys no scope has, for the caller's jobs in this environment. */
export async function checkSecrets(
  context: Context,
  project: ProjectRow,
  checked: string[],
  envName: string | null,
): Promise<SecretValidation> {
  const keyring = await readKeyring(context, project, lenderOf(callerAsAuthor(context)));
  const dev = await readDevSecrets(context, project, envName);
  const known = [...keyring.map(({ key }) => key), ...dev.values.keys()];
  const missing = checked
    .filter((key) => !known.includes(key))
    .map((key) => ({ key, hints: hintsFor(key, project), suggestion: lookalike(key, known) }));

  const shared = keyring.filter((row) => row.scope_type !== 'user').map(({ key }) => key);
  const personal = checked.filter(
    (key) => known.includes(key) && !shared.includes(key) && !dev.values.has(key),
  );
  const warnings = [
    ...personal.map(
      (key) => `${key} is set only for you, so verify and a plan's jobs do not get it.`,
    ),
    ...dev.ignored.map((key) => `${DEV_SECRETS_PATH} may not set ${key}, so that is ignored.`),
  ];
  return { missing, checked, warnings };
}

function settingsIn(manifest: string): Settings {
  try {
    return parseManifest(Buffer.from(manifest)).settings;
  } catch (error) {
    throw error instanceof CannotRun ? new InvalidInput(`manifest_yaml: ${error.message}`) : error;
  }
}

function hintsFor(key: string, { id, org_id }: ProjectRow): string[] {
  const scopes = [`--project ${id}`, `--org ${org_id}`, '--system'];
  return scopes.map((scope) => `cirrata secrets set ${key} ${scope}`);
}

/** One that differs only in case and underscores, or by a slip of the finger. */
function lookalike(key: string, known: string[]): string | undefined {
  const plain = (name: string): string => name.toUpperCase().replaceAll('_', '');
  const withoutOne = (name: string): string[] => [
    name,
    ...[...name].map((_, index) => name.slice(0, index) + name.slice(index + 1)),
  ];
  const near = new Set(withoutOne(plain(key)));
  return known.find((other) => withoutOne(plain(other)).some((form) => near.has(form)));
}
