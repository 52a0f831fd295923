/** Checks what `ssh-keygen -Y sign` writes. OpenSSH's PROTOCOL.sshsig describes it. */
import { createHash, verify } from 'node:crypto';
import { Unauthenticated } from '../errors.ts';
import type { Key } from '../identities/schema.ts';
import { CURVES, readSshKey, SSH_KEY_RULE, type SshKey, unsigned } from '../identities/ssh-key.ts';
import { fingerprintOf, LENGTH_BYTES, readFields } from '../repositories/ssh/key-format.ts';
import { SSH_NAMESPACE } from './schema.ts';

const ARMOUR = /^-----BEGIN SSH SIGNATURE-----([\s\w+/=]+)-----END SSH SIGNATURE-----$/;
const MAGIC = Buffer.from('SSHSIG');
const MAGIC_AND_VERSION = Buffer.concat([MAGIC, Buffer.of(0, 0, 0, 1)]);
const MESSAGE_HASHES = ['sha256', 'sha512'];
/** `ssh-rsa` is missing, since it signs with SHA-1. */
const RSA_HASHES = new Map([
  ['rsa-sha2-256', 'sha256'],
  ['rsa-sha2-512', 'sha512'],
]);

/** The key that has signed the message. */
export function sshSignerOf(armoured: string, message: string): Key {
  const [publicKey, namespace, reserved, hash, signature] = fieldsOf(armoured);
  if (!publicKey || !namespace || !reserved || !hash || !signature) {
    throw refusal(`must be all that \`ssh-keygen -Y sign -n ${SSH_NAMESPACE}\` writes`);
  }
  if (namespace.toString() !== SSH_NAMESPACE) {
    throw refusal(`must be made with \`-n ${SSH_NAMESPACE}\``);
  }
  if (!MESSAGE_HASHES.includes(hash.toString())) throw refusal('must use SHA-256 or SHA-512');
  const key = readSshKey(publicKey);
  if (!key) throw refusal(`must be made with ${SSH_KEY_RULE}`);

  const digest = createHash(hash.toString()).update(message).digest();
  const signed = Buffer.concat([MAGIC, ...[namespace, reserved, hash, digest].flatMap(framed)]);
  if (!isSignedBy(key, signed, signature)) {
    throw refusal('is not of this nonce. Sign it as it is, with no line break after it');
  }
  return { provider: 'github_ssh', fingerprint: fingerprintOf(key.bytes) };
}

function refusal(problem: string): Unauthenticated {
  return new Unauthenticated(`signature: ${problem}.`);
}

function fieldsOf(armoured: string): Buffer[] {
  const bytes = Buffer.from(ARMOUR.exec(armoured.trim())?.[1] ?? '', 'base64');
  const { length } = MAGIC_AND_VERSION;
  if (!bytes.subarray(0, length).equals(MAGIC_AND_VERSION)) return [];
  return readFields(bytes.subarray(length))?.fields ?? [];
}

function framed(field: Buffer): Buffer[] {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(field.length);
  return [length, field];
}

function isSignedBy({ type, verifier }: SshKey, signed: Buffer, signature: Buffer): boolean {
  const [algorithm, value] = readFields(signature)?.fields ?? [];
  if (!algorithm || !value) return false;
  if (type === 'ssh-rsa') {
    const hash = RSA_HASHES.get(algorithm.toString());
    if (!hash) throw refusal('must use SHA-256 or SHA-512');
    return verify(hash, signed, verifier, value);
  }
  if (algorithm.toString() !== type) return false;
  if (type === 'ssh-ed25519') return verify(null, signed, verifier, value);

  const { hash, bytes } = CURVES[type];
  const numbers = readFields(value)?.fields.map(unsigned) ?? [];
  if (numbers.length !== 2 || numbers.some(({ length }) => length > bytes)) return false;
  const padded = numbers.flatMap((number) => [Buffer.alloc(bytes - number.length), number]);
  return verify(hash, signed, { key: verifier, dsaEncoding: 'ieee-p1363' }, Buffer.concat(padded));
}
