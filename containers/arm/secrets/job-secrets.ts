import { join } from 'node:path';
import type { Credential } from '../../../lib/domain/harnesses/catalog.ts';
import { gitAuthorization } from '../../../lib/domain/repositories/ref-listing.ts';
import { environmentOf, type Provisions } from '../../../lib/domain/secrets/provisions.ts';
import type { Brief } from '../../../lib/domain/work/protocol.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { NamedValue } from './own-values.ts';

/** No secret's key has a dot. */
const INDEX_FILE = 'index.json';

export function secretsOfGit(credential: Credential | null): string[] {
  return credential ? [credential.key, gitAuthorization(credential).replace('Basic ', '')] : [];
}

/** The credentials that the supervisor uses, and that no agent has. */
export function brokeredIn(brief: Brief): string[] {
  const { credential, ssh } = brief.source;
  const modelKey = brief.kind === 'job' ? brief.model_credential?.key : undefined;
  return [...secretsOfGit(credential), ssh?.privateKey ?? [], modelKey ?? []].flat();
}

export function givenIn(brief: Brief): NamedValue[] {
  if (brief.kind === 'sync') return [];
  const ofJobs = brief.kind === 'land' ? brief.jobs.flatMap((job) => job.secrets) : [];
  return [...brief.provisions.secrets, ...ofJobs];
}

/** Writes the secrets that are files, outside the workspace, and gives the variables. */
export async function provideSecrets(
  sandbox: Sandbox,
  provisions: Provisions,
): Promise<Record<string, string>> {
  const files = provisions.secrets.filter(({ is_file }) => is_file);
  if (files.length === 0) return environmentOf(provisions, '');
  const index = (folder: string): string =>
    JSON.stringify(Object.fromEntries(files.map(({ key }) => [key, join(folder, key)])));
  // They are the agent's own, since programs such as ssh refuse a key that its group can read.
  const contents = Object.fromEntries(files.map(({ key, value }) => [key, value]));
  const folder = await sandbox.provideSealed((path) => ({ [INDEX_FILE]: index(path) }), contents);
  return { ...environmentOf(provisions, folder), EVE_SECRETS_FILE: join(folder, INDEX_FILE) };
}
