import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { Mirror } from '../../../../containers/arm/git/mirror.ts';
import { scanCommits } from '../../../../containers/arm/secrets/scan-commits.ts';
import { createRepository } from '../../../support/repository.ts';
import { drawn, privateKey } from './samples.ts';

const VALUE = drawn(24, 'own');
const OWN = 'the value of the secret API';
const token = (seed = '') => `ghp_${drawn(36, seed)}`;

/** The work is on no branch, as in a mirror. */
function workOn(files) {
  const repository = createRepository(files);
  const base = repository.git('rev-parse', 'HEAD');
  repository.git('checkout', '--quiet', '--detach');
  const mirror = new Mirror(repository.path, null);
  const scan = ({ value = VALUE, known = [base], head = 'HEAD', isAllowed } = {}) =>
    scanCommits(mirror, { head, known }, [{ key: 'API', value }], isAllowed);
  const places = async (options) => (await scan(options)).map(({ path, line }) => [path, line]);
  return { ...repository, base, scan, places };
}

describe('the scan of new commits', () => {
  it('finds a secret that a later commit removes, at its line in the new file', async () => {
    const work = workOn({ 'a.txt': 'line\n'.repeat(20) });
    const commit = work.commit({ 'a.txt': `${'line\n'.repeat(19)}${VALUE}\n${token()}` });
    work.commit({ 'a.txt': null });
    const fingerprint = expect.stringMatching(/^[0-9a-f]{32}$/);
    expect(await work.scan()).toEqual([
      { commit, path: 'a.txt', line: 20, kind: OWN, fingerprint },
      { commit, path: 'a.txt', line: 21, kind: 'a GitHub token', fingerprint },
    ]);
  });

  it('passes keys that are only moved, removed or next to a change', async () => {
    const work = workOn({ a: privateKey(), b: `${token()}\n`, c: token('c') });
    work.commit({ a: null, 'new/a': privateKey(), b: `${token()}\nmore\n`, c: 'gone' });
    expect(await work.scan()).toEqual([]);
  });

  it('finds a new key between the unchanged edges of an old one', async () => {
    const work = workOn({ pem: privateKey() });
    work.commit({ pem: privateKey('new') });
    expect(await work.scan()).toMatchObject([{ line: 2, kind: 'a private key' }]);
  });

  it('looks at messages, authors, names and links, and shows no value', async () => {
    const work = workOn();
    symlinkSync(`/${VALUE}`, join(work.path, 'link'));
    work.commit({ [`${VALUE}.txt`]: '', [`x ${token()}`]: '' }, `Add\n\ndiff --git a a\n${VALUE}`);
    work.git('commit', '--allow-empty', '-m', 'Empty', '--author', `${token()} <a@b.invalid>`);
    expect((await work.places()).sort()).toEqual([
      [null, 0],
      [null, 4],
      ['[redacted].txt', 0],
      ['link', 1],
      ['x [redacted]', 0],
    ]);
  });

  it('is not put off by attributes, binary files, UTF-16 or odd names', async () => {
    const work = workOn({ '.gitattributes': '* binary\n' });
    writeFileSync(Buffer.from(`${work.path}/z\xff`, 'latin1'), VALUE);
    work.commit({
      'a "b"\né\\': Buffer.from(`\0\xff\n\0${VALUE}\0`, 'latin1'),
      'b b': Buffer.from(`\ufeffone\r\n${token()}\r\n`, 'utf16le'),
      c: `++ b/other\n@@ -1 +99 @@\n${VALUE}`,
    });
    expect(await work.places()).toEqual([
      ['a "b"\né\\', 2],
      ['b b', 2],
      ['c', 3],
      ['z\ufffd', 1],
    ]);
  });

  it('finds what a merge itself adds, and not what it takes from the remote', async () => {
    const work = workOn();
    const ours = work.commit({ ours: 'work' });
    work.git('checkout', '--quiet', 'main');
    work.commit({ theirs: token('theirs') });
    work.git('checkout', '--quiet', ours);
    work.git('merge', '--no-commit', 'main');
    const commit = work.commit({ added: `\0${VALUE}` }, token());
    expect(await work.scan()).toMatchObject([
      { commit, path: null },
      { commit, path: 'added' },
    ]);
  });

  it('scans a root commit, bears a missing known commit, and fails on a missing head', async () => {
    const work = workOn();
    work.commit({ a: VALUE });
    const head = work.git('commit-tree', 'HEAD^{tree}', '-m', 'Root');
    expect(await work.places({ head, known: ['1'.repeat(40)] })).toEqual([['a', 1]]);
    await expect(work.scan({ head: '1'.repeat(40) })).rejects.toThrow('bad object');
  });

  it('passes the part of a secret that the repository already holds, and no other', async () => {
    const work = workOn({ old: drawn(30) });
    work.commit({ copy: `id ${drawn(30)}`, leak: VALUE });
    expect(await work.places({ value: `${drawn(30)}\n${VALUE}` })).toEqual([['leak', 1]]);
  });

  it('keeps a fingerprint when its line moves, and reports it once', async () => {
    const work = workOn();
    work.commit({ a: `${token()}\n` });
    const [first] = await work.scan();
    work.git('checkout', '--quiet', work.base);
    work.commit({ a: `\n\n${token()}\n${token()}\n` });
    expect(await work.scan()).toMatchObject([{ line: 3, fingerprint: first.fingerprint }]);
  });

  it('gives fifty findings that are not allowed', async () => {
    const work = workOn();
    work.commit({ a: Array.from({ length: 99 }, (_, seed) => token(seed)).join('\n') });
    const found = await work.scan({ isAllowed: ({ line }) => line <= 10 });
    expect([found.length, found[0].line]).toEqual([50, 11]);
  });

  it('finds each key once in large files, wherever a window ends', async () => {
    const work = workOn();
    const filler = `${'.'.repeat(99)}\n`.repeat(2945);
    work.commit({ lines: filler + privateKey() + filler, long: `${'.'.repeat(2 ** 20)}${VALUE}` });
    expect(await work.places()).toEqual([
      ['lines', 2946],
      ['long', 1],
    ]);
  });
});
