/** Reads an SSH public key into one that node:crypto can verify with. */
import { createPublicKey, type JsonWebKey, type KeyObject } from 'node:crypto';
import { isKeyType, type KeyType, readFields } from '../repositories/ssh/key-format.ts';

/** Shorter keys are within reach of factoring, and OpenSSH makes none that are longer. */
const RSA_BITS = { min: 2048, max: 16_384 };
const UNCOMPRESSED_POINT = 0x04;

export const SSH_KEY_RULE = `an ed25519, ECDSA or RSA key (${RSA_BITS.min} bits or more)`;

export const CURVES = {
  'ecdsa-sha2-nistp256': { crv: 'P-256', hash: 'sha256', bytes: 32 },
  'ecdsa-sha2-nistp384': { crv: 'P-384', hash: 'sha384', bytes: 48 },
  'ecdsa-sha2-nistp521': { crv: 'P-521', hash: 'sha512', bytes: 66 },
} as const;

export interface SshKey {
  type: KeyType;
  /** As SSH writes it. */
  bytes: Buffer;
  verifier: KeyObject;
}

/** From a line of a `.pub` file. Null unless it is a key that may sign in. */
export function parseSshKey(line: string): SshKey | null {
  const [, type, encoded] = /^(\S+)[ \t]+([A-Za-z\d+/]+={0,2})(?:[ \t].*)?$/.exec(line) ?? [];
  const key = encoded ? readSshKey(Buffer.from(encoded, 'base64')) : null;
  return key && key.type === type ? key : null;
}

export function readSshKey(bytes: Buffer): SshKey | null {
  const [name, ...parts] = readFields(bytes)?.fields ?? [];
  const type = name?.toString() ?? '';
  if (!isKeyType(type)) return null;
  const jwk = asJwk(type, parts);
  const verifier = jwk && imported(jwk);
  if (!verifier) return null;
  const bits = verifier.asymmetricKeyDetails?.modulusLength ?? 0;
  const isStrong = type !== 'ssh-rsa' || (bits >= RSA_BITS.min && bits <= RSA_BITS.max);
  return isStrong ? { type, bytes, verifier } : null;
}

/** SSH puts a zero before a number whose first bit is set. */
export function unsigned(number: Buffer): Buffer {
  return number[0] === 0 ? number.subarray(1) : number;
}

function asJwk(type: KeyType, [first, second, ...more]: Buffer[]): JsonWebKey | null {
  const text = (bytes: Buffer): string => bytes.toString('base64url');
  if (!first || more.length > 0) return null;
  if (type === 'ssh-ed25519') return second ? null : { kty: 'OKP', crv: 'Ed25519', x: text(first) };
  if (!second) return null;
  if (type === 'ssh-rsa')
    return { kty: 'RSA', e: text(unsigned(first)), n: text(unsigned(second)) };
  const { crv, bytes } = CURVES[type];
  if (type !== `ecdsa-sha2-${first}`) return null;
  if (second[0] !== UNCOMPRESSED_POINT || second.length !== 1 + 2 * bytes) return null;
  const [x, y] = [second.subarray(1, 1 + bytes), second.subarray(1 + bytes)];
  return { kty: 'EC', crv, x: text(x), y: text(y) };
}

function imported(key: JsonWebKey): KeyObject | null {
  try {
    return createPublicKey({ key, format: 'jwk' });
  } catch (error) {
    // So Node refuses a wrong length, or a point that is not on its curve.
    if (error instanceof TypeError) return null;
    throw error;
  }
}
