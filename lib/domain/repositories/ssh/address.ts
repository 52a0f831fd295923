import { bareHost } from '../../network/addresses.ts';

export interface SshAddress {
  user: string;
  /** In lower case, and without brackets. */
  host: string;
  port: number;
  /** As git gives it to the server's command. */
  path: string;
}

export const DEFAULT_SSH_PORT = 22;
const HIGHEST_PORT = 65_535;

// No part can start with "-", mean anything to a shell, or be read otherwise by git or ssh.
const USER = String.raw`(?<user>\w[\w.-]*)`;
const NAME = String.raw`\w[\w.-]*`;
const PATH = String.raw`[\w.~/][\w.~/+@-]*`;
const URL_FORM = new RegExp(
  String.raw`^ssh://${USER}@(?<host>${NAME}|\[[\da-fA-F:.]+\])(:(?<port>[1-9]\d*))?(?<path>/${PATH})$`,
);
const SHORT_FORM = new RegExp(`^${USER}@(?<host>${NAME}):(?!//)(?<path>${PATH})$`);

export const SSH_ADDRESS_RULE =
  'an SSH address must be user@host:path or ssh://user@host:port/path, with no password, ' +
  'and only letters, digits and . _ - ~ + @ / in its path';

/** Whether it is meant as an SSH address, be it a good one or not. */
export function looksLikeSsh(location: string): boolean {
  return /^(ssh:\/\/|[^/:@]+@[^/]+:)/.test(location);
}

export function parseSshAddress(location: string): SshAddress | null {
  const { user, host, port, path } =
    (URL_FORM.exec(location) ?? SHORT_FORM.exec(location))?.groups ?? {};
  if (!user || !host || !path || Number(port) > HIGHEST_PORT) return null;
  return {
    user,
    host: bareHost(host),
    port: port ? Number(port) : DEFAULT_SSH_PORT,
    path: path.replace(/^\/~/, '~'),
  };
}
