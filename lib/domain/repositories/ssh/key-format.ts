/** How SSH writes keys as bytes. */
import { createHash } from 'node:crypto';

/** Those that both OpenSSH and the ssh2 package can use. */
export const KEY_TYPES = [
  'ssh-ed25519',
  'ecdsa-sha2-nistp256',
  'ecdsa-sha2-nistp384',
  'ecdsa-sha2-nistp521',
  'ssh-rsa',
] as const;
export type KeyType = (typeof KEY_TYPES)[number];

export const LENGTH_BYTES = 4;

export function isKeyType(name: string): name is KeyType {
  return KEY_TYPES.some((type) => type === name);
}

/** Up to `most` fields, each after its length, and what follows. Null if one is cut short. */
export function readFields(
  bytes: Buffer,
  most = Number.POSITIVE_INFINITY,
): { fields: Buffer[]; rest: Buffer } | null {
  const fields: Buffer[] = [];
  let rest = bytes;
  while (rest.length > 0 && fields.length < most) {
    if (rest.length < LENGTH_BYTES) return null;
    const end = LENGTH_BYTES + rest.readUInt32BE();
    if (end > rest.length) return null;
    fields.push(rest.subarray(LENGTH_BYTES, end));
    rest = rest.subarray(end);
  }
  return { fields, rest };
}

/** The type that a public key names, or null if it is not whole. */
export function typeOfKey(publicKey: Buffer): string | null {
  const [type, material] = readFields(publicKey)?.fields ?? [];
  return type && material ? type.toString() : null;
}

/** As `ssh-keygen -l` prints it. */
export function fingerprintOf(publicKey: Buffer): string {
  return `SHA256:${createHash('sha256').update(publicKey).digest('base64').replace(/=+$/, '')}`;
}
