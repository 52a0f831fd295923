import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseSshAddress } from '../../../../lib/domain/repositories/ssh/address.ts';
import { fingerprintOf } from '../../../../lib/domain/repositories/ssh/key-format.ts';
import {
  hostKeysOf,
  knownHostsProblem,
} from '../../../../lib/domain/repositories/ssh/known-hosts.ts';
import { sshKeyProblem } from '../../../../lib/domain/repositories/ssh/private-key.ts';
import { makeSshKey } from '../../../support/git/ssh-keys.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

const { privateKey, publicKey } = makeSshKey();

describe('an SSH address', () => {
  it.each([
    ['git@Git.invalid:team/a.git', 'git.invalid', 22, 'team/a.git'],
    ['git@git.invalid:/srv/a.git', 'git.invalid', 22, '/srv/a.git'],
    ['ssh://git@git.invalid:2222/team/a.git', 'git.invalid', 2222, '/team/a.git'],
    ['ssh://git@[::1]/~kim/a', '::1', 22, '~kim/a'],
  ])('may be %s', (location, host, port, path) => {
    expect(parseSshAddress(location)).toEqual({ user: 'git', host, port, path });
  });

  it.each([
    '-oProxyCommand@git.invalid:a',
    'git@-oProxyCommand:a',
    'git@git.invalid:--help',
    "git@git.invalid:a';id'",
    'git@git.invalid:a\n',
    'git@git.invalid://a',
    'git@git.invalid:',
    'ssh://git.invalid/a',
    'ssh://git:word@git.invalid/a',
    'ssh://git@git.invalid:0/a',
    'ssh://git@git.invalid:65536/a',
    'ssh://git@git.invalid:team/a',
    'ssh://git@git.invalid/a%27',
  ])('may not be %j', (location) => {
    expect(parseSshAddress(location)).toBeNull();
  });
});

describe('a private key', () => {
  it.each([
    ['a word', 'hunter2', 'whole private key'],
    [
      'one that lacks a line',
      privateKey.split('\n').toSpliced(4, 1).join('\n'),
      'whole private key',
    ],
    ['the public half', publicKey, 'public half'],
    ['a locked one', makeSshKey('-t ed25519 -a 1', 'secret').privateKey, 'passphrase'],
    ['a locked PEM one', makeSshKey('-t ecdsa -m PEM', 'secret').privateKey, 'passphrase'],
    ['a locked PKCS#8 one', makeSshKey('-t ecdsa -m PKCS8', 'secret').privateKey, 'passphrase'],
  ])('may not be %s', (_what, value, problem) => {
    expect(sshKeyProblem(value)).toContain(problem);
  });

  it.each(['\r\n', '\\n', '\n  '])('may have %j between its lines, and nothing after', (ending) => {
    expect(sshKeyProblem(privateKey.trim().replaceAll('\n', ending))).toBeNull();
  });
});

describe('known hosts', () => {
  const isKnown = (text, host, port = 22) => hostKeysOf(text, { host, port }).trusted.length > 0;

  it.each([
    ['other.invalid,GIT.invalid', 22, true],
    ['[git.invalid]:2222', 2222, true],
    ['g?t.*', 22, true],
    ['git.invalid', 2222, false],
    ['[git.invalid]:2222', 22, false],
    ['git.invalid.org,it.invalid,git.invali,git.invalid?', 22, false],
    ['*.invalid,!git.*', 22, false],
    [`${'*'.repeat(500)}x`, 22, false],
  ])('are matched by name and port (%#)', (names, port, expected) => {
    const text = `# A comment\r\n\r\n${names} ${publicKey}\r\n`;
    expect(knownHostsProblem(text)).toBeNull();
    expect(isKnown(text, 'git.invalid', port)).toBe(expected);
  });

  it('may have hashed names', () => {
    const file = join(tempFolder(), 'hosts');
    writeFileSync(file, `[git.invalid]:2222 ${publicKey}\n`);
    execFileSync('ssh-keygen', ['-H', '-f', file], { stdio: 'pipe' });
    const hashed = readFileSync(file, 'utf8');
    expect(hashed).not.toContain('git.invalid');
    expect([2222, 22].map((port) => isKnown(hashed, 'git.invalid', port))).toEqual([true, false]);
  });

  it("have GitHub's published key built in, unless it is revoked", () => {
    const [{ key }] = hostKeysOf('', { host: 'github.com', port: 22 }).trusted;
    expect(fingerprintOf(key)).toBe('SHA256:+DiY3wvvV6TuJJhbpZisF/zLDA0zPMSvHdkr4UvCOqU');
    expect(isKnown(`@revoked * ssh-ed25519 ${key.toString('base64')}`, 'github.com')).toBe(false);
  });

  it.each([
    [`# One\n${publicKey}`, 'line 2 is not'],
    [`git.invalid ${publicKey.slice(0, 60)}`, 'line 1 is not'],
    [`@trusted git.invalid ${publicKey}`, 'line 1 is not'],
    [`@cert-authority *.invalid ${publicKey}`, 'line 1 has @cert-authority'],
    ['# git.invalid:22 SSH-2.0-OpenSSH\n', 'holds no'],
  ])('that are unusable say why (%#)', (text, problem) => {
    expect(knownHostsProblem(text)).toContain(problem);
    expect(isKnown(text, 'git.invalid')).toBe(false);
  });
});
