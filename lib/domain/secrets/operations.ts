import { SecretGone, WriteConflict } from '../../aws/errors.ts';
import type { Stored } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { Conflict, InvalidInput, NotFound } from '../errors.ts';
import { type Page, type PageQuery, takePage } from '../input/paging.ts';
import { lookAgainIfUnreached } from '../repositories/sync.ts';
import { secretAuditWrite } from './audit.ts';
import { isBrokered, mask, secretProblem } from './rules.ts';
import {
  type MaskedSecret,
  MOST_SECRETS,
  type Scope,
  Secret,
  type SetSecret,
  type UpdateSecret,
} from './schema.ts';
import { requireScope, type ScopePath } from './scopes.ts';
import { type SecretRow, secrets, secretValue, vaultFolder } from './store.ts';

type SecretPath = ScopePath & { key: string };

/** Creates the secret, or gives it a new value. */
export async function setSecret(
  context: Context,
  path: ScopePath,
  request: SetSecret,
): Promise<Secret> {
  const scope = await requireScope(context, path);
  const secret = await retryOnConflict(async () => {
    const existing = await context.table.get(secrets, { ...scope, key: request.key });
    return await writeSecret(context, scope, request, existing);
  });
  if (scope.scope_type === 'project') await lookAgainIfUnreached(context, scope.scope_id);
  return secret;
}

export function updateSecret(
  context: Context,
  path: SecretPath,
  request: UpdateSecret,
): Promise<Secret> {
  return retryOnConflict(async () => {
    const row = await requireSecret(context, path);
    const { key } = row;
    const { type = row.type } = request;
    if (request.value === undefined && type === row.type) return Secret.parse(row);
    // Or whoever may change a secret could have a job print one that they have never seen.
    if (request.value === undefined && isBrokered(row) && !isBrokered({ key, type })) {
      throw new InvalidInput(`type: a ${row.type} is never given to a job. Send its value too.`);
    }
    const value = request.value ?? (await requireValue(context, row));
    return await writeSecret(context, row, { key, type, value }, row);
  });
}

/** Throws `WriteConflict` unless `existing` is what is there. */
export async function writeSecret(
  context: Context,
  { scope_type, scope_id }: Scope,
  { key, value, ...request }: SetSecret,
  existing: Stored<SecretRow> | null,
): Promise<Secret> {
  const type = request.type ?? existing?.type ?? 'env_var';
  const { allowPlainHttp, deployment } = context;
  const reach = { allowPlainHttp, privateRanges: deployment.allowedPrivateRanges };
  const problem = secretProblem({ key, value, type }, reach);
  if (problem) throw new InvalidInput(problem);
  if (!existing) await requireRoom(context, { scope_type, scope_id });

  const now = context.now();
  const born = existing ?? { id: `secr_${context.randomHex(20)}`, created_at: now };
  const secret = Secret.parse({ ...born, scope_type, scope_id, key, type, updated_at: now });
  const place = await storeValue(context, secret, value, existing);
  const row = { ...secret, ...place };
  const isMoved = place.vault_name !== existing?.vault_name;
  try {
    await context.table.commit([
      existing ? secrets.replace({ ...row, rev: existing.rev }) : secrets.create(row),
      secretAuditWrite(context, row, 'set'),
    ]);
  } catch (error) {
    if (error instanceof WriteConflict && isMoved) await context.vault.delete(place.vault_name);
    throw error;
  }
  if (existing && isMoved) await context.vault.delete(existing.vault_name);
  return secret;
}

/** A name is never used twice, since one that was deleted can't be used again at once. */
async function storeValue(
  context: Context,
  secret: Secret,
  value: string,
  existing: SecretRow | null,
): Promise<Pick<SecretRow, 'vault_name' | 'vault_version'>> {
  const folder = vaultFolder(context, secret);
  if (existing?.vault_name.startsWith(folder)) {
    const { vault_name } = existing;
    try {
      return { vault_name, vault_version: await context.vault.update(vault_name, value) };
    } catch (error) {
      // A delete has taken the value, and left the row.
      if (!(error instanceof SecretGone)) throw error;
    }
  }
  const vault_name = `${folder}secr_${context.randomHex(20)}`;
  return { vault_name, vault_version: await context.vault.create(vault_name, value) };
}

async function requireRoom(context: Context, scope: Scope): Promise<void> {
  if ((await context.table.list(secrets, scope)).length < MOST_SECRETS) return;
  throw new Conflict(`key: a scope may have ${MOST_SECRETS} secrets. Delete one first.`);
}

export async function listSecrets(
  context: Context,
  path: ScopePath,
  query: PageQuery,
): Promise<Page<Secret>> {
  const rows = context.table.rows(secrets, await requireScope(context, path));
  return await takePage(rows, query, (row) => Secret.parse(row));
}

export async function showSecret(context: Context, path: SecretPath): Promise<MaskedSecret> {
  const row = await requireSecret(context, path);
  return { ...Secret.parse(row), masked_value: mask(await requireValue(context, row)) };
}

/** The value goes first: if this fails halfway, the row is still there to be deleted again. */
export function deleteSecret(context: Context, path: SecretPath): Promise<void> {
  return retryOnConflict(async () => {
    const row = await requireSecret(context, path);
    await context.vault.delete(row.vault_name);
    await context.table.commit([secrets.remove(row), secretAuditWrite(context, row, 'delete')]);
  });
}

export async function requireSecret(
  context: Context,
  path: SecretPath,
): Promise<Stored<SecretRow>> {
  const scope = await requireScope(context, path);
  const row = await context.table.get(secrets, { ...scope, key: path.key });
  if (row) return row;
  throw new NotFound(
    `key: the ${scope.scope_type} scope has no secret ${path.key}. ` +
      `\`cirrata secrets list ${scopeFlag(scope)}\` shows what it has.`,
  );
}

function scopeFlag({ scope_type, scope_id }: Scope): string {
  return scope_type === 'system' ? '--system' : `--${scope_type} ${scope_id}`;
}

export async function requireValue(context: Context, row: SecretRow): Promise<string> {
  const value = await secretValue(context, row);
  if (value !== null) return value;
  throw new NotFound(`key: ${row.key} has been deleted in part. Delete it again, or set it.`);
}
