/** The user's SSH keys, and OpenSSH's own programs for all that touches a private one. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { text } from 'node:stream/consumers';
import { sshKeyIn } from '../../domain/identities/schema.ts';
import { SSH_KEY_RULE } from '../../domain/identities/ssh-key.ts';
import { SSH_NAMESPACE } from '../../domain/sign-in/schema.ts';
import { hasErrorCode } from '../../tools/error-code.ts';
import { UsageError } from '../errors.ts';
import { readTextFile } from './read-text.ts';

const FLAG = '--ssh-key';
const USUAL_KEYS = ['id_ed25519', 'id_ecdsa', 'id_rsa'];

/** A file, or a public key whose other half is in ssh-agent. `name` is for messages. */
export type SigningKey = { name: string } & ({ file: string } | { publicKey: string });

/** ssh-keygen ran, and could not use the key. */
export class KeyUnusable extends Error {}

/** The one that is named. With none, the usual files in ~/.ssh and then what ssh-agent holds. */
export async function signingKeys(named: string | undefined): Promise<SigningKey[]> {
  if (named !== undefined) return [{ name: named, file: requireFile(named) }];
  const files = usualFiles();
  const halves = files.map((file) => `${file}.pub`).filter((file) => existsSync(file));
  const lines = await Promise.all(halves.map((file) => readTextFile(FLAG, file)));
  const known = lines.map((line) => sshKeyIn(line.trim())?.fingerprint);
  const inAgent = (await agentKeys()).flatMap((publicKey) => {
    const fingerprint = sshKeyIn(publicKey)?.fingerprint;
    return fingerprint && !known.includes(fingerprint) ? [{ name: 'ssh-agent', publicKey }] : [];
  });
  const keys = [...files.map((file) => ({ name: file, file })), ...inAgent];
  if (keys.length > 0) return keys;
  throw noKey();
}

/** Of the file that is named, whichever half that is, or else of the first usual one. */
export async function readPublicKey(named: string | undefined): Promise<string> {
  const file = named === undefined ? usualFiles()[0] : requireFile(named);
  if (file === undefined) throw noKey();
  const source = existsSync(`${file}.pub`) ? `${file}.pub` : file;
  const content = await readTextFile(FLAG, source);
  const isPrivate = content.includes('PRIVATE KEY-----');
  const line = (isPrivate ? await sshKeygen(['-y', '-f', source]) : content).trim();
  if (sshKeyIn(line)) return line;
  throw new UsageError(`${FLAG}: ${source} must hold ${SSH_KEY_RULE}.`);
}

/** The nonce goes by file, which leaves standard input to ssh-keygen for a passphrase. */
export async function signNonce(key: SigningKey, nonce: string): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'cirrata-'));
  try {
    const message = join(folder, 'nonce');
    const file = 'file' in key ? key.file : join(folder, 'key.pub');
    await writeFile(message, nonce);
    if ('publicKey' in key) await writeFile(file, key.publicKey);
    await sshKeygen(['-q', '-Y', 'sign', '-n', SSH_NAMESPACE, '-f', file, message]);
    return await readFile(`${message}.sig`, 'utf8');
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

function usualFiles(): string[] {
  return USUAL_KEYS.map((name) => join(homedir(), '.ssh', name)).filter((file) => existsSync(file));
}

/** A shell leaves the tilde in `--ssh-key=~/key` as it is. */
function requireFile(named: string): string {
  const file = resolve(named.replace(/^~(?=\/)/, homedir));
  if (existsSync(file)) return file;
  throw new UsageError(`${FLAG}: there is no file ${named}.`);
}

function noKey(): UsageError {
  return new UsageError(
    `${FLAG}: ~/.ssh has none of ${USUAL_KEYS.join(', ')}. ` +
      'Name a key, or make one with `ssh-keygen -t ed25519`.',
  );
}

/** None if the agent is empty or gone, which ssh-add reports as a failure. */
async function agentKeys(): Promise<string[]> {
  if (!process.env.SSH_AUTH_SOCK) return [];
  const { code, stdout } = await run('ssh-add', ['-L']);
  return code === 0 ? stdout.trim().split('\n') : [];
}

async function sshKeygen(args: string[]): Promise<string> {
  const { code, stdout, stderr } = await run('ssh-keygen', args);
  if (code === 0) return stdout;
  // It frames its warnings in lines of @.
  const reason = stderr.replace(/[@\s]+/g, ' ').trim();
  throw new KeyUnusable(`ssh-keygen could not use the key: ${reason}`);
}

async function run(
  program: string,
  args: string[],
): Promise<{ code: unknown; stdout: string; stderr: string }> {
  const child = spawn(program, args, { stdio: ['inherit', 'pipe', 'pipe'] });
  try {
    const ended = once(child, 'close');
    const [[code], stdout, stderr] = await Promise.all([
      ended,
      text(child.stdout),
      text(child.stderr),
    ]);
    return { code, stdout, stderr };
  } catch (cause) {
    if (!hasErrorCode(cause, 'ENOENT')) throw cause;
    throw new Error(`${program} is not on PATH. Install OpenSSH 8.1 or later.`, { cause });
  }
}
