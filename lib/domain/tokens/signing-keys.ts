import { type CryptoKey, exportJWK, exportPKCS8, generateKeyPair, importPKCS8 } from 'jose';
import { z } from 'zod';
import { WriteConflict } from '../../aws/errors.ts';
import { RowType, type Stored, type Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { accessAuditWrite } from '../access/audit.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { HOUR, later, Timestamp } from '../time.ts';
import { type Jwks, PublicKey, type RotateKey, type SigningKeys } from './key-schema.ts';

export const ALGORITHM = 'RS256';
/** Each is read with every request. */
const MOST_KEYS = 10;

const Key = z.object({ public_key: PublicKey, created_at: Timestamp });

/** The private half of the current key is in the vault. That of the others is gone. */
const KeyRing = z.object({
  current: Key.extend({ vault_name: z.string(), vault_version: z.string() }),
  retiring: z.array(Key.extend({ retires_at: Timestamp })),
});
type KeyRing = z.infer<typeof KeyRing>;

/** One for the deployment, made when the first token is issued. */
const keyRings = new RowType({
  name: 'keyring',
  schema: KeyRing,
  key: { partition: [], sort: [] },
});

function stillValid(context: Context, ring: KeyRing | null): KeyRing['retiring'] {
  return ring?.retiring.filter(({ retires_at }) => retires_at > context.now()) ?? [];
}

export async function publicKeys(context: Context): Promise<Jwks> {
  const ring = await context.table.get(keyRings, {});
  const keys = ring ? [ring.current, ...stillValid(context, ring)] : [];
  return { keys: keys.map((key) => key.public_key) };
}

export async function signingKey(context: Context): Promise<{ kid: string; key: CryptoKey }> {
  const { current } = await retryOnConflict(
    async () => (await context.table.get(keyRings, {})) ?? (await renew(context, null, [], [])),
  );
  const { kid } = current.public_key;
  const { memory } = context;
  if (memory.signingKey?.kid === kid) return memory.signingKey;
  const text = await context.vault.read(current.vault_name, current.vault_version);
  memory.signingKey = { kid, key: await importPKCS8(text, ALGORITHM) };
  return memory.signingKey;
}

export async function listSigningKeys(context: Context): Promise<SigningKeys> {
  const ring = await context.table.get(keyRings, {});
  const keys = ring ? [{ ...ring.current, retires_at: null }, ...stillValid(context, ring)] : [];
  return {
    data: keys.map(({ public_key: { kid }, created_at, retires_at }) => {
      return { kid, created_at, retires_at };
    }),
  };
}

/** With no grace, every earlier key goes, also one that was still in its own grace period. */
export async function rotateSigningKey(
  context: Context,
  { grace_hours }: RotateKey,
): Promise<SigningKeys> {
  await retryOnConflict(async () => {
    const ring = await context.table.get(keyRings, {});
    const retires_at = later(context.now(), grace_hours * HOUR);
    const hasGrace = ring !== null && grace_hours > 0;
    const retiring = hasGrace
      ? [{ ...ring.current, retires_at }, ...stillValid(context, ring)]
      : [];
    if (retiring.length >= MOST_KEYS) {
      throw new Conflict(`grace_hours: ${MOST_KEYS} keys are in use. Wait, or give no grace.`);
    }
    const text = `The signing key was rotated, with ${grace_hours} hours of grace.`;
    const entry = { action: 'signing_key.rotate', target: 'signing key', text };
    await renew(context, ring, retiring, [accessAuditWrite(context, null, entry)]);
  });
  return await listSigningKeys(context);
}

async function renew(
  context: Context,
  before: Stored<KeyRing> | null,
  retiring: KeyRing['retiring'],
  writes: Write[],
): Promise<KeyRing> {
  const pair = await generateKeyPair(ALGORITHM, { extractable: true });
  const kid = `key_${context.randomHex(20)}`;
  const jwk = await exportJWK(pair.publicKey);
  const public_key = PublicKey.parse({ ...jwk, kid, alg: ALGORITHM, use: 'sig' });
  const vault_name = `${context.deployment.secretPrefix}/signing/${kid}`;
  const vault_version = await context.vault.create(vault_name, await exportPKCS8(pair.privateKey));
  const current = { public_key, created_at: context.now(), vault_name, vault_version };
  const ring = { current, retiring };
  try {
    const write = before ? keyRings.replace({ ...ring, rev: before.rev }) : keyRings.create(ring);
    await context.table.commit([write, ...writes]);
  } catch (error) {
    if (error instanceof WriteConflict) await context.vault.delete(vault_name);
    throw error;
  }
  if (before) await context.vault.delete(before.current.vault_name);
  return ring;
}
