/** Which variables and files hold secrets, going by their names. */
import { posix } from 'node:path';
import { matchesWildcards } from '../wildcards.ts';
import { isWithin, type Places } from './places.ts';

const SECRET_NAME =
  /(?:^|_)(?:SECRETS?|PASSWORD|PASSWD|PRIVATE_KEY|API_KEY)(?:_|$)|(?:TOKEN|PASSWORD|SECRET|APIKEY|PASSPHRASE|CREDENTIALS?|_PASS|_PAT|(?:^|_)KEY)$/;
/** These name or describe a secret, and hold none. */
const ABOUT_A_SECRET =
  /_(?:PATH|FILE|DIR|NAME|ID|ARN|URL|LENGTH|COUNT|TYPE|TTL|SET|ENABLED|REQUIRED)$|^(?:HAS|USE|IS)_/;
const OTHER_SENSE =
  /(?:^|_)(?:(?:CACHE|PUBLIC|PUB|PUBLISHABLE|SORT|PARTITION|PRIMARY|FOREIGN|HASH|RANGE|OBJECT|S3|IDEMPOTENCY|ISSUE|PROJECT|ROUTING|CONFIG|LOCK)_KEY|(?:NEXT|PAGE|CONTINUATION)_TOKEN|TESTS?_PASS|APPLICATION_CREDENTIALS)$/;

/** In anyone's home folder. */
const HOME_FILES = [
  ...['.aws/credentials', '.git-credentials', '.config/git/credentials', '.netrc', '.pgpass'],
  ...['.pypirc', '.docker/config.json', '.kube/config', '.config/gh/hosts.yml', '.vault-token'],
  ...['.claude/.credentials.json', '.codex/auth.json', '.cargo/credentials.toml'],
];
const HOME_FOLDERS = /\/\.(?:gnupg|azure|config\/gcloud|aws\/sso)(?:\/|$)|\/\.(?:aws|ssh)$/;
const SYSTEM_FILES =
  /^(?:\/private)?\/etc\/(?:g?shadow-?|master\.passwd|ssh\/ssh_host_\w+_key|ssl\/private(?:\/.*)?)$|^(?:\/var)?\/run\/secrets(?:\/|$)/;
const PUBLIC_SSH_FILE = /^(?:.*\.pub|known_hosts.*|config|authorized_keys)$/;

export function isSecretName(name: string): boolean {
  const upper = name.toUpperCase();
  if (name === 'key' || name === 'token') return false;
  return SECRET_NAME.test(upper) && !ABOUT_A_SECRET.test(upper) && !OTHER_SENSE.test(upper);
}

/** Those in the workspace and in temporary folders are a project's own, as test data mostly. */
export function isCredentialFile(path: string, places: Places): boolean {
  if (isWithin(path, places.workspace)) return false;
  if (places.isWritable(path) && !isWithin(path, places.home)) return false;
  const [folder, name] = [posix.dirname(path), posix.basename(path)];
  if (folder.endsWith('/.ssh')) return !PUBLIC_SSH_FILE.test(name);
  // A shell's `*` matches no name that starts with a dot.
  const isMatch = (file: string): boolean => {
    const [itsFolder, itsName] = [posix.dirname(`/${file}`), posix.basename(file)];
    if (itsFolder !== '/' && !folder.endsWith(itsFolder)) return false;
    return name.startsWith('.') === itsName.startsWith('.') && matchesWildcards(name, itsName);
  };
  return SYSTEM_FILES.test(path) || HOME_FOLDERS.test(path) || HOME_FILES.some(isMatch);
}

/** Ordinary to read while working on a project, but never to send away. */
export function isProjectSecretFile(path: string): boolean {
  const name = posix.basename(path);
  const isDotenv = /^\.env(?:\.|$)/.test(name) && !/example|sample|template|dist/.test(name);
  return isDotenv || /^(?:\.npmrc|\.netrc|id_(?:rsa|ecdsa|ed25519))$/.test(name);
}

export function isProcessEnvironment(path: string): boolean {
  return /^\/proc\/.+\/environ$/.test(path);
}
