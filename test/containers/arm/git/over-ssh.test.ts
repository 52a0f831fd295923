import { execFileSync } from 'node:child_process';
import { readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { RemoteDown } from '../../../../containers/arm/git/remote.ts';
import { parseSshAddress } from '../../../../lib/domain/repositories/ssh/address.ts';
import { listRefsOverSsh } from '../../../../lib/domain/repositories/ssh/list-refs.ts';
import { makeSshKey } from '../../../support/git/ssh-keys.ts';
import { hasSshd, serveOverSsh } from '../../../support/git/ssh-server.ts';
import { createRepository } from '../../../support/repository.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { LOOPBACK, openRemote } from './open-remote.ts';

vi.mock('../../../../containers/arm/supervisor/retry.ts', () => ({ pause: async () => undefined }));

const repository = createRepository();
const head = repository.git('rev-parse', 'HEAD');
const [ed25519, stranger] = [makeSshKey(), makeSshKey()];
const [ecdsa, rsa] = [makeSshKey('-t ecdsa'), makeSshKey('-t rsa -b 1024')];

async function serve(options) {
  const keys = { userKeys: [ed25519], hostKeys: [ed25519, ecdsa, rsa], ...options };
  const server = await serveOverSsh(repository, keys);
  onTestFinished(server.stop);
  return server;
}

async function headForBrain({ url, ranges = LOOPBACK, ...credential }) {
  const { branches } = await listRefsOverSsh(parseSshAddress(url), credential, ranges);
  return branches.get('main');
}

async function headForArm({ url, ranges = LOOPBACK, ...ssh }) {
  const { mirror } = await openRemote({ repo_url: url, ssh, private_ranges: ranges });
  return await mirror.headOf('main');
}

describe.runIf(hasSshd).each([
  ['the brain', headForBrain],
  ['an arm', headForArm],
])('over SSH, %s', (_who, headOf) => {
  it.each([
    ['ed25519', ed25519],
    ['ECDSA', ecdsa],
    ['RSA', rsa],
    ['RSA in PEM', makeSshKey('-t rsa -b 1024 -m PEM')],
    ['ECDSA in PKCS#8', makeSshKey('-t ecdsa -b 384 -m PKCS8')],
  ])('takes %s for both keys, with CRLF and no last line break', async (_type, key) => {
    const server = await serve({
      userKeys: [key],
      hostKeys: key === ed25519 ? [key] : [stranger, key],
    });
    const privateKey = key.privateKey.trim().replaceAll('\n', '\r\n');
    expect(await headOf({ ...server, privateKey, knownHosts: server.knownAs(key) })).toBe(head);
    expect(server.wasAskedToLogIn()).toBe(true);
  });

  it.each([
    ['is not known', () => ''],
    ['has changed', (server) => server.knownAs(stranger)],
    [
      'is marked as revoked',
      (server) => `${server.knownAs(ed25519)}@revoked * ${ed25519.publicKey}`,
    ],
  ])('offers no key to a host whose own %s', async (verdict, knownHostsFor) => {
    const server = await serve();
    const refusal = await headOf({ ...server, knownHosts: knownHostsFor(server) }).catch(String);
    expect(refusal).toContain(verdict);
    expect(refusal).toContain(server.fingerprint);
    expect(refusal).toContain(
      `ssh-keyscan -p ${server.port} 127.0.0.1 | cirrata secrets set SSH_KNOWN_HOSTS`,
    );
    expect(server.wasAskedToLogIn()).toBe(false);
  });

  it('takes a host that has lost the known type of key to have changed', async () => {
    const server = await serve({ hostKeys: [ed25519] });
    const knownHosts = server.knownAs(ecdsa);
    await expect(headOf({ ...server, knownHosts })).rejects.toThrow('has changed');
  });

  it('names the secret when its key is refused', async () => {
    await expect(headOf({ ...(await serve()), privateKey: stranger.privateKey })).rejects.toThrow(
      'cirrata secrets set SSH_KEY --type ssh_key',
    );
  });

  it("passes on the server's words for a repository that is not there", async () => {
    const server = await serve();
    await expect(headOf({ ...server, url: `${server.url}/gone` })).rejects.toThrow(
      'does not appear to be a git repository',
    );
  });

  it("checks a named host's key under its name", async () => {
    const server = await serve();
    const [url, knownHosts] = [server.url, server.knownHosts].map((text) =>
      text.replaceAll('127.0.0.1', 'localhost'),
    );
    expect(await headOf({ ...server, url, knownHosts })).toBe(head);
    await expect(headOf({ ...server, url })).rejects.toThrow('is not known');
  });

  it('keeps to the address rules', async () => {
    await expect(headOf({ ...(await serve()), ranges: [] })).rejects.toThrow('private address');
  });
});

describe.runIf(hasSshd)('over SSH', () => {
  it('an arm pushes, is told why it may not, and leaves no key on disk', async () => {
    const server = await serve();
    const { mirror, folder } = await openRemote({ repo_url: server.url, ssh: server });

    expect(await mirror.remote.defaultBranch()).toBe('main');
    expect(await mirror.remote.push({ branch: 'new', from: null, to: head })).toBeNull();
    expect(await mirror.remote.push({ branch: 'new/er', from: null, to: head })).toMatch(
      /^remote: error: cannot lock ref/,
    );

    expect(repository.branches()).toEqual(['main', 'new']);
    expect(readdirSync(folder)).toEqual(['proj.git']);
  });

  it.each([
    ['hangs up', (server) => Object.assign(server.faults, { isDown: true })],
    ['does not listen', (server) => server.stop()],
  ])('a host that %s is taken to be down', async (_how, bringDown) => {
    const server = await serve();
    bringDown(server);
    await expect(headForArm(server)).rejects.toThrow(RemoteDown);
    await expect(headForBrain(server)).rejects.toThrow(/ECONN|EPIPE|[cC]onnection/);
  });

  it('an arm without ssh says what to install', async () => {
    const server = await serve();
    const programs = tempFolder();
    const git = execFileSync('sh', ['-c', 'command -v git'], { encoding: 'utf8' }).trim();
    symlinkSync(git, join(programs, 'git'));
    vi.stubEnv('PATH', programs);
    onTestFinished(() => vi.unstubAllEnvs());
    await expect(headForArm(server)).rejects.toThrow('openssh-client');
  });
});
