/** The known_hosts format, as ssh and ssh-keyscan write it. */
import { createHmac } from 'node:crypto';
import { DEFAULT_SSH_PORT, type SshAddress } from './address.ts';
import { isKeyType, type KeyType, typeOfKey } from './key-format.ts';

export interface HostKey {
  type: KeyType;
  key: Buffer;
}

export interface HostKeys {
  trusted: HostKey[];
  revoked: HostKey[];
}

interface Entry extends HostKey {
  names: string;
  isRevoked: boolean;
}

/** GitHub publishes it, with the fingerprint SHA256:+DiY3wvvV6TuJJhbpZisF/zLDA0zPMSvHdkr4UvCOqU. */
const GITHUB =
  'github.com,[ssh.github.com]:443 ssh-ed25519 ' +
  'AAAAC3NzaC1lZDI1NTE5AAAAIOMqqnkVzrm0SdG6UOoqKLsabgH5C9okWi0dh2l9GKJl';

const HASHED_NAME = /^\|1\|([\w+/=]+)\|([\w+/=]+)$/;
const NOT_AN_ENTRY = 'is not "host type key", as `ssh-keyscan HOST` prints it';

/** Why this is no list of host keys, as words to follow the secret's name, or null. */
export function knownHostsProblem(value: string): string | null {
  const lines = value.split('\n').map(readLine);
  const bad = lines.findIndex((line) => typeof line === 'string');
  if (bad !== -1) return `line ${bad + 1} ${lines[bad]}`;
  if (lines.some((line) => line !== null)) return null;
  return 'holds no ed25519, ECDSA or RSA host key; give what `ssh-keyscan HOST` prints';
}

/** What these lines, and the built-in one, say of a host. Like ssh, it passes over bad lines. */
export function hostKeysOf(
  knownHosts: string,
  { host, port }: Pick<SshAddress, 'host' | 'port'>,
): HostKeys {
  const name = port === DEFAULT_SSH_PORT ? host : `[${host}]:${port}`;
  const entries = [...knownHosts.split('\n'), GITHUB]
    .map(readLine)
    .filter((line) => line !== null && typeof line !== 'string')
    .filter(({ names }) => isAmong(name, names));
  const revoked = entries.filter(({ isRevoked }) => isRevoked);
  const trusted = entries.filter(({ key }) => !revoked.some((other) => other.key.equals(key)));
  return { trusted, revoked };
}

/** An entry, what is wrong with the line, or null for a comment or a type of key we never ask for. */
function readLine(line: string): Entry | string | null {
  const words = line.trim().split(/\s+/);
  if (!words[0] || words[0].startsWith('#')) return null;
  const marker = words[0].startsWith('@') ? words.shift() : null;
  if (marker === '@cert-authority') {
    return "has @cert-authority, which is not supported; give the host's own key";
  }
  const [names = '', type = '', encoded = ''] = words;
  const key = Buffer.from(encoded, 'base64');
  const isBadHash = names.startsWith('|') && !HASHED_NAME.test(names);
  if ((marker && marker !== '@revoked') || isBadHash || typeOfKey(key) !== type) {
    return NOT_AN_ENTRY;
  }
  return isKeyType(type) ? { names, type, key, isRevoked: marker === '@revoked' } : null;
}

function isAmong(name: string, names: string): boolean {
  const [, salt, hash] = HASHED_NAME.exec(names) ?? [];
  if (salt) {
    return createHmac('sha1', Buffer.from(salt, 'base64')).update(name).digest('base64') === hash;
  }
  const matching = names
    .toLowerCase()
    .split(',')
    .filter((pattern) => matches(name, pattern.replace(/^!/, '')));
  return matching.length > 0 && !matching.some((pattern) => pattern.startsWith('!'));
}

/** With `*` and `?`. A regular expression would take for ever over a pattern of many stars. */
function matches(name: string, pattern: string): boolean {
  let ends = [0];
  for (const symbol of pattern) {
    const [first] = ends;
    if (first === undefined) return false;
    ends =
      symbol === '*'
        ? Array.from({ length: name.length - first + 1 }, (_, skipped) => first + skipped)
        : ends
            .filter((end) => end < name.length && (symbol === '?' || symbol === name[end]))
            .map((end) => end + 1);
  }
  return ends.includes(name.length);
}
