/** The few secrets that Cirrata makes up, and that a person has to hand to another service. */

import { z } from 'zod';
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { secretAuditWrite } from './audit.ts';
import { requireValue, writeSecret } from './operations.ts';
import { WEBHOOK_SECRET } from './rules.ts';
import { SecretKeys } from './schema.ts';
import { requireScope } from './scopes.ts';
import { secrets } from './store.ts';

const SHAREABLE = [WEBHOOK_SECRET];
/** 256 bits, the size of the HMAC that it is the key of. */
const VALUE_DIGITS = 64;

export const ShareableKeys = z.strictObject({
  keys: SecretKeys.refine(
    (keys) => keys.every((key) => SHAREABLE.includes(key)),
    `only ${SHAREABLE.join(', ')} may be ensured or exported`,
  ).transform((keys) => [...new Set(keys)]),
});

export const Ensured = z.object({ created: z.array(z.string()), existing: z.array(z.string()) });
export const Exported = z.object({
  data: z.array(z.object({ key: z.string(), value: z.string() })),
});

export async function ensureSecrets(
  context: Context,
  project_id: string,
  keys: string[],
): Promise<z.infer<typeof Ensured>> {
  const scope = await requireScope(context, { project_id });
  const created: string[] = [];
  for (const key of keys) {
    await retryOnConflict(async () => {
      if (await context.table.get(secrets, { ...scope, key })) return;
      await writeSecret(context, scope, { key, value: context.randomHex(VALUE_DIGITS) }, null);
      created.push(key);
    });
  }
  return { created, existing: keys.filter((key) => !created.includes(key)) };
}

/** Only the project's own: a wider scope's value is not for those who run one project to see. */
export async function exportSecrets(
  context: Context,
  project_id: string,
  keys: string[],
): Promise<z.infer<typeof Exported>> {
  const scope = await requireScope(context, { project_id });
  const reads = keys.map(async (key) => {
    const row = await context.table.get(secrets, { ...scope, key });
    if (!row) {
      throw new NotFound(`keys: the project has no ${key}. \`cirrata secrets ensure\` makes it.`);
    }
    const value = await requireValue(context, row);
    await context.table.commit([secretAuditWrite(context, row, 'export')]);
    return { key, value };
  });
  return { data: await Promise.all(reads) };
}
