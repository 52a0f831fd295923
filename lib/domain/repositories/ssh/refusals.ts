/** What the brain and an arm both say when an SSH connection is refused, by either end. */
import { CannotRun } from '../../errors.ts';
import type { SshAddress } from './address.ts';
import { SSH_SECRETS } from './credential.ts';
import { fingerprintOf } from './key-format.ts';
import type { HostKeys } from './known-hosts.ts';

export const SET_KEY_COMMAND = `\`cirrata secrets set ${SSH_SECRETS.privateKey} --type ssh_key\``;

/** `fingerprint` is null if the host has no key of a type that is known for it. */
export function hostKeyRefused(
  { host, port }: SshAddress,
  { trusted, revoked }: HostKeys,
  fingerprint: string | null,
): CannotRun {
  const subject = `The host key of ${host} (port ${port})`;
  const presented = `It presented ${fingerprint ?? 'no key of a type that is known for it'}`;
  const store =
    `\`ssh-keyscan -p ${port} ${host} | cirrata secrets set ${SSH_SECRETS.knownHosts}\`, ` +
    'adding the lines of any other host that the secret is for';
  if (revoked.some(({ key }) => fingerprintOf(key) === fingerprint)) {
    return new CannotRun(
      `${subject} is marked as revoked in ${SSH_SECRETS.knownHosts}. ${presented}. ` +
        `Once its owner has given it a new key, run ${store}.`,
    );
  }
  const verdict =
    trusted.length > 0 ? 'has changed, or another machine answers in its place' : 'is not known';
  return new CannotRun(
    `${subject} ${verdict}. ${presented}. Check the fingerprint with the host's owner, ` +
      `then run ${store}.`,
  );
}

export function loginRefused({ user, host }: SshAddress): CannotRun {
  return new CannotRun(
    `${host} refused ${SSH_SECRETS.privateKey} for the user ${user}. Add its public half there ` +
      `(as a deploy key with write access, say), or store another with ${SET_KEY_COMMAND}.`,
  );
}
