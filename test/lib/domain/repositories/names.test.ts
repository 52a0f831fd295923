import { spawnSync } from 'node:child_process';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  isBranchName,
  isRefName,
  repositoryProblem,
} from '../../../../lib/domain/repositories/names.ts';

describe('a branch name', () => {
  it.each(['main', 'fix/log-in_2', 'release/1.0', '功能/🐙', 'issue#7', 'a@b'])(
    'may be %s',
    (name) => {
      expect(isBranchName(name)).toBe(true);
    },
  );

  it.each(['-f', '--upload-pack=x', 'HEAD', 'refs/heads/main', '@', 'a\uD83D'])(
    'may not be %j, which git would take for something else',
    (name) => {
      expect(isBranchName(name)).toBe(false);
    },
  );

  it('is well formed exactly when git says so', async () => {
    const pieces = fc.constantFrom(...'abab/./@{~^:?*[\\ é\t', '.lock');
    const names = fc.array(pieces, { minLength: 2, maxLength: 4 }).map((parts) => parts.join(''));
    const property = fc.asyncProperty(names, async (name) => {
      const { status } = spawnSync('git', ['check-ref-format', `refs/heads/${name}`]);
      expect(isRefName(name)).toBe(status === 0);
    });
    await fc.assert(property, { seed: 1, numRuns: 200 });
  });
});

describe("a repository's address", () => {
  const ON_AWS = { local: false, plainHttp: false, privateRanges: [] };
  const LOCALLY = { local: true, plainHttp: true, privateRanges: ['127.0.0.0/8', '::1/128'] };

  it.each([
    'https://git.invalid/a/b.git',
    'https://Git.invalid:8443/~a/b%20c/',
    'git@git.invalid:a/b.git',
    'ssh://git@git.invalid:2222/a',
  ])('may be %s anywhere', (location) => {
    expect(repositoryProblem(location, ON_AWS)).toBeNull();
  });

  it.each(['/home/kim/my project', 'file:///srv/a.git', 'http://127.0.0.1:3000/a'])(
    'may be %s on one machine only',
    (location) => {
      expect(repositoryProblem(location, LOCALLY)).toBeNull();
      expect(repositoryProblem(location, ON_AWS)).toContain('https://');
    },
  );

  it.each(['https://[::1]/a', 'https://0x7f.1/a', 'git@localhost:a', 'ssh://git@2130706433/a'])(
    'may be %s only where private addresses are allowed',
    (location) => {
      expect(repositoryProblem(location, LOCALLY)).toBeNull();
      expect(repositoryProblem(location, ON_AWS)).toContain('allowedPrivateRanges');
    },
  );

  it.each([
    '--upload-pack=x',
    'ext::sh -c x',
    'ssh://-oProxyCommand=x/a',
    'host:a.git',
    './a',
    'https::https://git.invalid/a',
    'https://token@git.invalid/a',
    'https://@git.invalid/a',
    'https://git.invalid\\@other.invalid/a',
    'https:///git.invalid/a',
    'https://git%2Einvalid/a',
    'https://git。invalid/a',
    'https://-x/a',
    'https://git.invalid/a#b',
  ])('may be %s nowhere', (location) => {
    expect(repositoryProblem(location, LOCALLY)).toEqual(expect.any(String));
  });
});
