import { z } from 'zod';
import { SecretGone } from '../../aws/errors.ts';
import { RowType } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { APP_SECRETS } from '../github/app-secrets.ts';
import { PROVIDERS } from '../harnesses/catalog.ts';
import { SSH_SECRETS } from '../repositories/ssh/credential.ts';
import { Secret } from './schema.ts';

/** The table indexes names, so listing reads no value and resolving reads only the winner's. */
const SecretRow = Secret.extend({ vault_name: z.string(), vault_version: z.string() });
export type SecretRow = z.infer<typeof SecretRow>;

export const secrets = new RowType({
  name: 'secret',
  schema: SecretRow,
  key: { partition: ['scope_type', 'scope_id'], sort: ['key'] },
});

const GIT_SECRETS: string[] = [
  PROVIDERS.github.keySecret,
  PROVIDERS.github.baseUrlSecret,
  ...Object.values(APP_SECRETS),
  ...Object.values(SSH_SECRETS),
];

/** The brain's role may read only what is under `git/`. */
export function vaultFolder(context: Context, { key, type }: Pick<Secret, 'key' | 'type'>): string {
  const isForGit = GIT_SECRETS.includes(key) || type === 'github_token' || type === 'ssh_key';
  return `${context.deployment.secretPrefix}/${isForGit ? 'git' : 'jobs'}/`;
}

/** Null if a delete has taken the value, and has yet to take the row. */
export async function secretValue(context: Context, row: SecretRow): Promise<string | null> {
  try {
    return await context.vault.read(row.vault_name, row.vault_version);
  } catch (error) {
    if (error instanceof SecretGone) return null;
    throw error;
  }
}

export async function readSecret(context: Context, row: SecretRow): Promise<string> {
  const value = await secretValue(context, row);
  if (value !== null) return value;
  throw new CannotRun(
    `The secret ${row.key} of the ${row.scope_type} scope has no value. ` +
      `Run \`cirrata secrets set ${row.key}\`.`,
  );
}
