/** What an attempt saves may hold a secret's value. It then reaches the bucket encrypted. */
import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { WriteConflict } from '../../aws/errors.ts';
import { RowType } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';

const KEY_DIGITS = 64;

const Place = z.object({ vault_name: z.string(), vault_version: z.string() });

/** One for the deployment, made when a job is first given a secret. */
const rootKeys = new RowType({
  name: 'sealingkey',
  schema: Place,
  key: { partition: [], sort: [] },
});

/** 32 bytes in hex. A project's key opens nothing of another's. */
export async function sealingKeyOf(context: Context, projectId: string): Promise<string> {
  const { vault_name, vault_version } = await retryOnConflict(
    async () => (await context.table.get(rootKeys, {})) ?? (await createRootKey(context)),
  );
  const rootKey = await context.vault.read(vault_name, vault_version);
  return createHmac('sha256', rootKey).update(projectId).digest('hex');
}

async function createRootKey(context: Context): Promise<z.infer<typeof Place>> {
  const vault_name = `${context.deployment.secretPrefix}/sealing/${context.randomHex(20)}`;
  const vault_version = await context.vault.create(vault_name, context.randomHex(KEY_DIGITS));
  try {
    await context.table.commit([rootKeys.create({ vault_name, vault_version })]);
  } catch (error) {
    if (error instanceof WriteConflict) await context.vault.delete(vault_name);
    throw error;
  }
  return { vault_name, vault_version };
}
