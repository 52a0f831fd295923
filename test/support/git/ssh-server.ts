import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { globSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { tempFolder } from '../temp-folder.ts';
import { makeSshKey } from './ssh-keys.ts';

/** Where fetch-sshd.sh puts it. */
const UNPACKED = join(homedir(), '.cache', 'cirrata-tests', 'sshd');
const SSHD = join(UNPACKED, 'usr', 'sbin', 'sshd');
const [NSS_WRAPPER = ''] = globSync(join(UNPACKED, 'usr/lib/*/libnss_wrapper.so'));
const LIBRARIES = { LD_LIBRARY_PATH: dirname(NSS_WRAPPER), LD_PRELOAD: NSS_WRAPPER };

export const hasSshd = /OpenSSH/.test(spawnSync(SSHD, ['-V'], { env: LIBRARIES }).stderr);
if (!hasSshd)
  console.warn('SSH tests are skipped: run test/support/git/fetch-sshd.sh for an sshd.');

/** Serves a repository on loopback with OpenSSH, to the user `git`, whose shell runs only git. */
export async function serveOverSsh(
  repository,
  { userKeys = [makeSshKey()], hostKeys = [makeSshKey()] } = {},
) {
  const folder = tempFolder();
  const env = { ...LIBRARIES, ...writeAccounts(folder) };
  const config = writeConfig(folder, userKeys, hostKeys);
  const log = join(folder, 'log');
  writeFileSync(log, '');
  // Under root, sshd shuts a process of each connection into this empty folder.
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true, mode: 0o755 });

  const faults = { isDown: false };
  const sessions = new Set();
  const server = createServer({ pauseOnConnect: true }, (socket) => {
    if (!faults.isDown) {
      const stdio = [socket, socket, 'ignore'];
      sessions.add(spawn(SSHD, ['-i', '-f', config, '-E', log], { env, stdio }));
    }
    socket.destroy();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();
  const knownAs = (key) => `[127.0.0.1]:${port} ${key.publicKey}\n`;
  return {
    url: `ssh://git@127.0.0.1:${port}${repository.path}`,
    port,
    privateKey: userKeys[0].privateKey,
    knownHosts: hostKeys.map(knownAs).join(''),
    fingerprint: hostKeys[0].fingerprint,
    /** The known_hosts line that would give this server that key. */
    knownAs,
    faults,
    wasAskedToLogIn: () => readFileSync(log, 'utf8').includes('userauth-request'),
    stop() {
      server.close();
      for (const session of sessions) session.kill();
    },
  };
}

/** sshd sees these accounts in place of the machine's. */
function writeAccounts(folder) {
  const programs = execFileSync('git', ['--exec-path'], { encoding: 'utf8' }).trim();
  const [uid, gid] = [process.getuid(), process.getgid()];
  const [passwd, group] = [join(folder, 'passwd'), join(folder, 'group')];
  writeFileSync(
    passwd,
    `git:*:${uid}:${gid}::${folder}:${programs}/git-shell\nsshd:*:65534:65534::/:/bin/false\n`,
  );
  writeFileSync(group, `git:x:${gid}:\n`);
  return { NSS_WRAPPER_PASSWD: passwd, NSS_WRAPPER_GROUP: group };
}

function writeConfig(folder, userKeys, hostKeys) {
  const [config, authorized] = [join(folder, 'config'), join(folder, 'authorized_keys')];
  writeFileSync(authorized, userKeys.map((key) => `restrict ${key.publicKey}\n`).join(''));
  const lines = [
    ...hostKeys.map(({ file }) => `HostKey ${file}`),
    `AuthorizedKeysFile ${authorized}`,
    'AuthenticationMethods publickey',
    'AllowUsers git',
    'AcceptEnv GIT_PROTOCOL',
    // The default that OpenSSH prefers takes a fifth of a second for each connection.
    'KexAlgorithms curve25519-sha256',
    'StrictModes no',
    'LogLevel DEBUG1',
  ];
  writeFileSync(config, `${lines.join('\n')}\n`);
  return config;
}
