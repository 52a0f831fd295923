import { readFile, writeFile } from 'node:fs/promises';
import { join, relative } from 'node:path';
import { CannotRun } from '../../../lib/domain/errors.ts';
import type { SshAddress } from '../../../lib/domain/repositories/ssh/address.ts';
import type { SshCredential } from '../../../lib/domain/repositories/ssh/credential.ts';
import { type HostKeys, hostKeysOf } from '../../../lib/domain/repositories/ssh/known-hosts.ts';
import { keyFileOf } from '../../../lib/domain/repositories/ssh/private-key.ts';
import { hostKeyRefused, loginRefused } from '../../../lib/domain/repositories/ssh/refusals.ts';
import { shellQuote } from '../sandbox/shell-quote.ts';
import { addressesOf, NoAnswer, type RemoteCommand, withScratchFolder } from './connection.ts';
import { GitError, git } from './run-git.ts';

/** ssh is given only this host's keys, under this name, so it trusts just what the brain does. */
const HOST_ALIAS = 'repository';

/** Nothing of the machine or its user applies, and ssh never asks a question. */
const OPTIONS = {
  BatchMode: 'yes',
  IdentitiesOnly: 'yes',
  IdentityAgent: 'none',
  PreferredAuthentications: 'publickey',
  StrictHostKeyChecking: 'yes',
  GlobalKnownHostsFile: '/dev/null',
  UpdateHostKeys: 'no',
  CheckHostIP: 'no',
  HostKeyAlias: HOST_ALIAS,
  // In seconds. A host may be silent for two minutes, as over HTTP.
  ConnectTimeout: '20',
  ServerAliveInterval: '30',
  ServerAliveCountMax: '4',
  // Only at this level does it tell the fingerprint of a key that it does not know.
  LogLevel: 'DEBUG1',
};

/** How ssh says that the host is down or out of reach, rather than that it refuses. */
const NO_ANSWER =
  /connect to host|Connection (closed|reset|timed out)|closed by remote host|not responding|Broken pipe/;

const NO_SSH =
  'A repository with an SSH address needs the program ssh, and the arm has none on its PATH. ' +
  "Install OpenSSH's client (openssh-client), or give the repository's https:// URL.";

/** Runs git against an SSH remote. The key is on disk only for that long. */
export async function gitOverSsh(
  { folder, args, privateRanges, misses, signal }: RemoteCommand,
  address: SshAddress,
  { privateKey, knownHosts }: SshCredential,
): Promise<Buffer> {
  const addresses = await addressesOf(address.host, privateRanges);
  const known = hostKeysOf(knownHosts, address);
  return await withScratchFolder(folder, async (scratch) => {
    const files = { key: keyFileOf(privateKey), hosts: hostsFileOf(known), log: '' };
    for (const [name, content] of Object.entries(files)) {
      await writeFile(join(scratch, name), content, { mode: 0o600 });
    }
    const environment = {
      GIT_ALLOW_PROTOCOL: 'ssh',
      GIT_SSH_VARIANT: 'ssh',
      // ssh takes one address, so each try has the next. It would split a full path at a space
      // and expand a % in it.
      GIT_SSH_COMMAND: sshCommand(relative(folder, scratch), addresses, misses),
    };
    try {
      return await git(folder, args, { environment, signal });
    } catch (error) {
      if (!(error instanceof GitError)) throw error;
      throw explain(error, await readFile(join(scratch, 'log'), 'utf8'), address, known);
    }
  });
}

function hostsFileOf({ trusted }: HostKeys): string {
  return trusted
    .map(({ type, key }) => `${HOST_ALIAS} ${type} ${key.toString('base64')}\n`)
    .join('');
}

function sshCommand(scratch: string, addresses: string[], misses: number): string {
  const options = Object.entries({
    ...OPTIONS,
    HostName: addresses[misses % addresses.length],
    IdentityFile: join(scratch, 'key'),
    UserKnownHostsFile: join(scratch, 'hosts'),
  }).flatMap(([name, value]) => ['-o', `${name}=${value}`]);
  const args = ['-F', '/dev/null', '-E', join(scratch, 'log'), ...options];
  return `ssh ${args.map(shellQuote).join(' ')}`;
}

/** What ssh said is in its log. Git's error has what git and the server said. */
function explain(error: GitError, log: string, address: SshAddress, known: HostKeys): Error {
  if (log === '' && /ssh: (command )?not found/.test(error.message)) return new CannotRun(NO_SSH);
  if (/^Host key verification failed/m.test(log)) {
    const fingerprint = /^debug1: Server host key: \S+ (SHA256:\S+)/m.exec(log)?.[1] ?? null;
    return hostKeyRefused(address, known, fingerprint);
  }
  if (/^\S+: Permission denied \(/m.test(log)) return loginRefused(address);
  const said = log
    .split(/[\r\n]+/)
    .filter(
      (line) => line && !/^(debug\d|OpenSSH_|Authenticated|Transferred|Bytes per)/.test(line),
    );
  const outage = [...said, error.message].find((line) => NO_ANSWER.test(line));
  if (outage) return new NoAnswer(outage);
  return said.length > 0
    ? new GitError(error.exitCode, [error.message, ...said].join('\n'))
    : error;
}
