import { createPrivateKey, type KeyObject } from 'node:crypto';
import { CannotRun } from '../../errors.ts';
import { SSH_SECRETS } from './credential.ts';
import { isKeyType, LENGTH_BYTES, readFields, typeOfKey } from './key-format.ts';
import { SET_KEY_COMMAND } from './refusals.ts';

type Reading = { file: string } | { problem: string };

const ARMOUR = /-----BEGIN ((?:[A-Z]+ )?PRIVATE KEY)-----\n([\s\S]+?)\n-----END \1-----/;
const PUBLIC_HALF = /^(ssh|ecdsa|sk)-\S+ AAAA|BEGIN [A-Z0-9 ]*PUBLIC KEY/;
const OPENSSH_MAGIC = 'openssh-key-v1\0';
const CURVES = ['prime256v1', 'secp384r1', 'secp521r1'];

const MAKE_ONE = '`ssh-keygen -t ed25519 -N "" -f FILE` makes one';
const PROBLEMS = {
  notAKey: `must be a whole private key file, from its BEGIN line to its END line; ${MAKE_ONE}`,
  publicHalf: 'is the public half of a key; give the file of the same name without .pub',
  passphrase: 'has a passphrase; take it off a copy with `ssh-keygen -p -N "" -f FILE`',
  otherType: `must be an ed25519, ECDSA or RSA key as ssh-keygen writes it; ${MAKE_ONE}`,
};

/** Why this could never work as an SSH key, as words to follow the secret's name, or null. */
export function sshKeyProblem(value: string): string | null {
  const reading = readKey(value);
  return 'problem' in reading ? reading.problem : null;
}

/** The key in a form that both OpenSSH and the ssh2 package read. */
export function keyFileOf(value: string): string {
  const reading = readKey(value);
  if ('file' in reading) return reading.file;
  throw new CannotRun(`${SSH_SECRETS.privateKey} ${reading.problem}. Run ${SET_KEY_COMMAND}.`);
}

function readKey(value: string): Reading {
  // A key that has been through an env file may have `\n` for its line breaks.
  const lines = value.split(/(?:\\r)?\\n|\n/).map((line) => line.trim());
  const text = lines.filter(Boolean).join('\n');
  const [block, label, body] = ARMOUR.exec(text) ?? [];
  if (!block || !body) {
    return { problem: PUBLIC_HALF.test(text) ? PROBLEMS.publicHalf : PROBLEMS.notAKey };
  }
  if (/ENCRYPTED PRIVATE KEY|,ENCRYPTED/.test(block)) return { problem: PROBLEMS.passphrase };
  if (label !== 'OPENSSH PRIVATE KEY') return readPem(block);
  const problem = openSshProblem(Buffer.from(body, 'base64'));
  return problem ? { problem } : { file: `${block}\n` };
}

/** After the magic: the cipher and two fields about it, a count, the public and the private half. */
function openSshProblem(bytes: Buffer): string | null {
  if (bytes.toString('latin1', 0, OPENSSH_MAGIC.length) !== OPENSSH_MAGIC) return PROBLEMS.notAKey;
  const header = readFields(bytes.subarray(OPENSSH_MAGIC.length), 3);
  const halves = header && readFields(header.rest.subarray(LENGTH_BYTES), 2);
  const [publicHalf, privateHalf] = halves?.fields ?? [];
  if (!publicHalf || !privateHalf) return PROBLEMS.notAKey;
  if (header?.fields[0]?.toString() !== 'none') return PROBLEMS.passphrase;
  return isKeyType(typeOfKey(publicHalf) ?? '') ? null : PROBLEMS.otherType;
}

function readPem(pem: string): Reading {
  let key: KeyObject;
  try {
    key = createPrivateKey(pem);
  } catch {
    // OpenSSL's own reason ("DECODER routines::unsupported") would help no one.
    return { problem: PROBLEMS.notAKey };
  }
  const isRsa = key.asymmetricKeyType === 'rsa';
  if (!isRsa && !CURVES.includes(key.asymmetricKeyDetails?.namedCurve ?? '')) {
    return { problem: PROBLEMS.otherType };
  }
  // The ssh2 package does not read PKCS#8.
  return { file: key.export({ format: 'pem', type: isRsa ? 'pkcs1' : 'sec1' }).toString() };
}
