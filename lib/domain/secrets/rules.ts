import { APP_SECRETS, appSecretProblem } from '../github/app-secrets.ts';
import { PROVIDERS, type Provider } from '../harnesses/catalog.ts';
import { hostProblem } from '../network/addresses.ts';
import { SSH_SECRETS } from '../repositories/ssh/credential.ts';
import { knownHostsProblem } from '../repositories/ssh/known-hosts.ts';
import { sshKeyProblem } from '../repositories/ssh/private-key.ts';
import { ScopeType, type SecretType, type SetSecret } from './schema.ts';

const ALL_PROVIDERS: Provider[] = Object.values(PROVIDERS);

/** Whoever has it can make up an event, and so start a run or speak for a collaborator. */
export const WEBHOOK_SECRET = 'GITHUB_WEBHOOK_SECRET';

/** Below this length, showing both ends would give away too much of the value. */
const SHORTEST_PARTLY_SHOWN = 16;
const SHOWN_AT_EACH_END = 2;

/** Where a URL may lead. */
export interface Reach {
  allowPlainHttp: boolean;
  privateRanges: string[];
}

export function mask(value: string): string {
  const characters = [...value];
  if (characters.length < SHORTEST_PARTLY_SHOWN) return '****';
  const start = characters.slice(0, SHOWN_AT_EACH_END).join('');
  return `${start}****${characters.slice(-SHOWN_AT_EACH_END).join('')}`;
}

/** Cirrata uses these on a job's behalf. No job can ask for one by name. */
export function isBrokered({ key, type }: { key: string; type?: SecretType }): boolean {
  if (type === 'github_token' || type === 'ssh_key' || key === SSH_SECRETS.privateKey) return true;
  return key === WEBHOOK_SECRET || ALL_PROVIDERS.some((provider) => provider.keySecret === key);
}

/** These say where a brokered credential is sent. */
export function isBinding(key: string): boolean {
  if (key === SSH_SECRETS.knownHosts) return true;
  return ALL_PROVIDERS.some((provider) => provider.baseUrlSecret === key);
}

/**
 * Whoever may write a narrow scope must not be able to send a wider scope's key to a host of
 * their choice.
 */
export function mayRedirect(baseUrlScope: ScopeType, keyScope: ScopeType): boolean {
  return ScopeType.options.indexOf(baseUrlScope) >= ScopeType.options.indexOf(keyScope);
}

/** Why this secret could never work, or null. */
export function secretProblem(secret: SetSecret, reach: Reach): string | null {
  const { key, value, type } = secret;
  const own = typeOwnedBy(key);
  if ((type === 'github_token' || type === 'ssh_key') && own !== undefined && own !== type) {
    return `type: the key ${key} has a meaning of its own, and can't be a ${type}`;
  }
  if (type === 'ssh_key' || key === SSH_SECRETS.privateKey)
    return ofValue(key, sshKeyProblem(value));
  if (key === SSH_SECRETS.knownHosts) return ofValue(key, knownHostsProblem(value));
  const isSentAsItIs =
    isBrokered(secret) && ![APP_SECRETS.privateKey, WEBHOOK_SECRET].includes(key);
  if (isSentAsItIs && !/^[!-~]+$/.test(value)) {
    return `value: ${key} goes in an HTTP header, so it must be ASCII with no space or line break`;
  }
  return isBinding(key) ? ofValue(key, baseUrlProblem(value, reach)) : appSecretProblem(key, value);
}

/** Null for a key that Cirrata uses as neither kind of git credential, undefined for any other. */
function typeOwnedBy(key: string): SecretType | null | undefined {
  if (key === PROVIDERS.github.keySecret) return 'github_token';
  if (key === SSH_SECRETS.privateKey) return 'ssh_key';
  return isBrokered({ key }) || isBinding(key) ? null : undefined;
}

function baseUrlProblem(value: string, reach: Reach): string | null {
  const url = URL.parse(value);
  const schemes = reach.allowPlainHttp ? ['https:', 'http:'] : ['https:'];
  const hasExtras = url?.username || url?.password || url?.search || url?.hash;
  if (!url || !schemes.includes(url.protocol) || hasExtras) {
    return 'must be an https:// URL with no user name or query';
  }
  const problem = hostProblem(url.hostname, reach.privateRanges);
  return problem && `is refused: ${problem}`;
}

function ofValue(key: string, problem: string | null): string | null {
  return problem && `value: ${key} ${problem}`;
}
