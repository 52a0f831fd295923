import { z } from 'zod';
import { hostProblem } from '../network/addresses.ts';
import { looksLikeSsh, parseSshAddress, SSH_ADDRESS_RULE } from './ssh/address.ts';

const FORBIDDEN_IN_REF = /[\p{Cc}\p{Cs} ~^:?*[\\]|\.\.|@\{|^[-/.]|\/[/.]|[/.]$|\.lock(\/|$)|^@$/u;
const LONGEST_REF = 200;

/** The rules of `git check-ref-format`. Such a name can't be taken for an option either. */
export function isRefName(name: string): boolean {
  return name.length > 0 && name.length <= LONGEST_REF && !FORBIDDEN_IN_REF.test(name);
}

export function isBranchName(name: string): boolean {
  return isRefName(name) && name !== 'HEAD' && !name.startsWith('refs/');
}

export const BRANCH_RULE = `must be a git branch name of at most ${LONGEST_REF} characters`;

export const BranchName = z.string().refine(isBranchName, BRANCH_RULE);

export const CommitId = z.string().regex(/^[0-9a-f]{40}([0-9a-f]{24})?$/);

export function isLocalRepository(location: string): boolean {
  return location.startsWith('/') || location.startsWith('file://');
}

/** A token is bound to the host that `URL` reads, so git must not be able to read another. */
const PLAIN_HOST = /^https?:\/\/(\w[\w.-]*|\[[\da-f:.]+\])(:\d+)?(\/|$)/i;

/** Why a deployment won't use this `repo_url`, or null if it will. */
export function repositoryProblem(
  location: string,
  allowed: { local: boolean; plainHttp: boolean; privateRanges: string[] },
): string | null {
  if (isLocalRepository(location)) {
    return allowed.local ? null : 'a path works only under `cirrata up`; give an https:// URL';
  }
  if (looksLikeSsh(location)) {
    const address = parseSshAddress(location);
    return address ? hostProblem(address.host, allowed.privateRanges) : SSH_ADDRESS_RULE;
  }
  const url = URL.parse(location);
  const schemes = allowed.plainHttp ? ['https://', 'http://'] : ['https://'];
  if (!url || !schemes.some((scheme) => location.startsWith(scheme))) {
    const paths = allowed.local ? ', a file:// URL or an absolute path' : '';
    return `must be an https:// URL or an SSH address${paths}`;
  }
  if (url.username || url.password) {
    return 'must not hold a user name or token; store the token as the secret GITHUB_TOKEN';
  }
  if (/[\s?#\\]/.test(location)) return 'must not hold a space, "?", "#" or "\\"';
  if (!PLAIN_HOST.test(location)) return 'must name its host in ASCII letters, digits, . and -';
  return hostProblem(url.hostname, allowed.privateRanges);
}

export function unreachableMessage(location: string, cause: string): string {
  return (
    `The repository ${location} can't be read: ${cause.replace(/\.$/, '')}. ` +
    `Check the address (\`cirrata project update --repo\`)${accessHint(location)}.`
  );
}

function accessHint(location: string): string {
  if (isLocalRepository(location)) return '';
  if (looksLikeSsh(location)) return ', and that the key in SSH_KEY has access to it';
  return ', and for a private repository run `cirrata secrets set GITHUB_TOKEN`';
}

export function missingBranchMessage(location: string, branch: string | null): string {
  const what = branch === null ? 'no default branch' : `no branch "${branch}"`;
  return (
    `The repository ${location} has ${what}. ` +
    'Push a commit to it, or name another with `cirrata project update --branch`.'
  );
}

export const NO_REPOSITORY_MESSAGE =
  'The project has no repository. Give it one with `cirrata project update --repo`.';
