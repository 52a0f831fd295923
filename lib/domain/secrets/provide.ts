/** Which secrets a job, or verify, has asked for by name, and their values. */
import type { Context } from '../context.ts';
import { isReserved } from '../jobs/environment.ts';
import { MANIFEST_PATH, type Settings } from '../manifest/schema.ts';
import { requireOrg } from '../orgs/store.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { readDevSecrets } from './dev-secrets.ts';
import type { GivenSecret, Provisions } from './provisions.ts';
import { factsNamedIn, secretsNamedIn } from './references.ts';
import { isBrokered } from './rules.ts';
import { type Keyring, winnerOf } from './scopes.ts';
import { readSecret, type SecretRow } from './store.ts';

interface Asker {
  project: ProjectRow;
  settings: Settings;
  overrides: Record<string, string> | null;
  /** It is read only if a secret is named. */
  keyring(): Promise<Keyring>;
}

/** Provisions, before any value has been read from the vault. */
export interface Wanted extends Pick<Provisions, 'variables' | 'notices'> {
  sources: (SecretRow | GivenSecret)[];
  /** What is wrong with the variables that had to be left out, each with its remedy. */
  problems: string[];
}

export async function findWanted(context: Context, asker: Asker): Promise<Wanted> {
  const { project, settings } = asker;
  const written = Object.entries({ ...settings.env_overrides, ...asker.overrides });
  const named = secretsNamedIn(written.map(([, value]) => value));
  const hasAsked = named.length + settings.required_secrets.length > 0;
  const keyring = hasAsked ? await asker.keyring() : [];
  const dev = hasAsked ? await readDevSecrets(context, project, settings.env_name) : null;

  const sourceOf = (key: string): SecretRow | GivenSecret | null => {
    const [row, value] = [winnerOf(keyring, key), dev?.values.get(key)];
    return value === undefined ? row : { key, value, is_file: row?.type === 'file' };
  };
  const problemOf = (value: string): string | null => {
    if (factsNamedIn([value]).includes('ENV_NAME') && settings.env_name === null) {
      return `ENV_NAME has no value. Set x-eve.defaults.env in ${MANIFEST_PATH}`;
    }
    return (
      secretsNamedIn([value])
        .map((key) => troubleWith(key, sourceOf(key)))
        .find(Boolean) ?? null
    );
  };

  // The manifest may also require a credential that Cirrata uses on the job's behalf.
  const required = settings.required_secrets
    .filter((key) => !isReserved(key))
    .map((key) => [key, `\${secret.${key}}`] as const);
  const usable = [...required, ...written].filter(([, value]) => problemOf(value) === null);
  const variables = Object.fromEntries(usable);
  return {
    variables,
    sources: secretsNamedIn(Object.values(variables)).flatMap((key) => sourceOf(key) ?? []),
    notices: settings.required_secrets
      .filter((key) => sourceOf(key) === null)
      .map(
        (key) =>
          `The manifest requires ${key}, which is not set. See \`cirrata secrets validate\`.`,
      ),
    problems: written.flatMap(([, value]) => problemOf(value) ?? []),
  };
}

function troubleWith(key: string, source: SecretRow | GivenSecret | null): string | null {
  if (!source) return `The secret ${key} is not set. Run \`cirrata secrets set ${key}\``;
  if (!isBrokered(source)) return null;
  return `The secret ${key} is a git credential, which no job is given. Name another`;
}

export async function readProvisions(
  context: Context,
  project: ProjectRow,
  { env_name }: Settings,
  { variables, sources, notices, problems }: Wanted,
): Promise<Provisions> {
  const needsSlug = factsNamedIn(Object.values(variables)).includes('ORG_SLUG');
  const facts = {
    PROJECT_ID: project.id,
    ORG_ID: project.org_id,
    ...(env_name !== null && { ENV_NAME: env_name }),
    ...(needsSlug && { ORG_SLUG: (await requireOrg(context, project.org_id)).slug }),
  };
  const reads = sources.map(async (source): Promise<GivenSecret> => {
    if ('value' in source) return source;
    const value = await readSecret(context, source);
    return { key: source.key, value, is_file: source.type === 'file' };
  });
  const leftOut = problems.map((problem) => `A variable is left out. ${problem}.`);
  return { variables, facts, secrets: await Promise.all(reads), notices: [...notices, ...leftOut] };
}
