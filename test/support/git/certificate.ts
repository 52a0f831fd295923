import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { tempFolder } from '../temp-folder.ts';

/** A self-signed certificate for 127.0.0.1. Whoever is to trust it is given `file`. */
export function makeCertificate(name) {
  const cwd = tempFolder();
  const request =
    'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -keyout key -out cert ' +
    `-subj /CN=${name} -addext subjectAltName=IP:127.0.0.1`;
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'pipe' });
  const file = join(cwd, 'cert');
  return { key: readFileSync(join(cwd, 'key')), cert: readFileSync(file), file };
}
