import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../temp-folder.ts';

/** A new key, with these options of ssh-keygen. */
export function makeSshKey(options = '-t ed25519', passphrase = '') {
  const file = join(tempFolder(), 'key');
  const args = [...options.split(' '), '-N', passphrase, '-C', 'test', '-f', file];
  const printed = execFileSync('ssh-keygen', args, { encoding: 'utf8' });
  return {
    file,
    privateKey: readFileSync(file, 'utf8'),
    publicKey: readFileSync(`${file}.pub`, 'utf8').trim(),
    fingerprint: /SHA256:\S+/.exec(printed)[0],
  };
}
