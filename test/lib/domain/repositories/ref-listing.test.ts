import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { listRemoteRefs } from '../../../../lib/domain/repositories/ref-listing.ts';
import { listLocalRefs } from '../../../../lib/local/local-refs.ts';
import { createRepository } from '../../../support/repository.ts';

const GIT_TYPE = { 'content-type': 'application/x-git-upload-pack-advertisement' };
const LOOPBACK = ['127.0.0.0/8'];
const SERVICE = '001e# service=git-upload-pack\n0000';

async function serve(status, headers, body = '') {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push(request);
    response.writeHead(status, { ...headers, connection: 'close' }).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server[Symbol.asyncDispose]());
  return { url: `http://127.0.0.1:${server.address().port}/a.git`, requests };
}

/** What git itself sends for this repository over smart HTTP. */
const advertisementOf = ({ git }) =>
  SERVICE + git('upload-pack', '--stateless-rpc', '--advertise-refs', '.');

const listServed = async (body) =>
  listRemoteRefs((await serve(200, GIT_TYPE, body)).url, null, LOOPBACK);

describe.each([
  ['over smart HTTP', (repository) => listServed(advertisementOf(repository))],
  ['on this machine', (repository) => listLocalRefs(repository.path)],
])('refs that are listed %s', (_where, list) => {
  it('are the branches with their heads, and no tag or other ref', async () => {
    const repository = createRepository(undefined, 'trunk');
    const first = repository.git('rev-parse', 'HEAD');
    const others = ['fix/größe', '0000', 'trunk\u2028too'];
    for (const name of others) repository.git('branch', name);
    repository.git('tag', '--annotate', '--message', 'One', 'v1');
    repository.git('update-ref', 'refs/pull/1/refs/heads/trunk', first);
    const second = repository.commit({ 'new.txt': 'New.' });

    expect(await list(repository)).toEqual({
      defaultBranch: 'trunk',
      branches: new Map([['trunk', second], ...others.map((name) => [name, first])]),
    });
  });

  it('are none in an empty repository', async () => {
    expect((await list(createRepository({}))).branches).toEqual(new Map());
  });

  it('have no default when HEAD names a branch that is not there', async () => {
    const repository = createRepository();
    const branches = new Map([['main', repository.git('rev-parse', 'HEAD')]]);
    repository.git('symbolic-ref', 'HEAD', 'refs/heads/gone');
    expect(await list(repository)).toEqual({ defaultBranch: null, branches });
  });

  it('may have SHA-256 commits', async () => {
    const repository = createRepository({});
    repository.git('init', '--quiet', '--object-format=sha256', '--initial-branch=main', 'inner');
    const git = (...args) => repository.git('-C', 'inner', ...args);
    git('commit', '--quiet', '--allow-empty', '--message', 'Start');
    const { branches } = await list({ git, path: `${repository.path}/inner` });
    expect(branches.get('main')).toBe(git('rev-parse', 'HEAD'));
  });
});

describe('a git server', () => {
  it('is asked once, with the token if there is one', async () => {
    const { url, requests } = await serve(200, GIT_TYPE, advertisementOf(createRepository()));
    await listRemoteRefs(`${url}/`, { key: 'token', baseUrl: url }, LOOPBACK);
    await listRemoteRefs(url, null, LOOPBACK);
    const path = '/a.git/info/refs?service=git-upload-pack';
    expect(requests.map((request) => [request.url, request.headers.authorization])).toEqual([
      [path, `Basic ${btoa('x-access-token:token')}`],
      [path, undefined],
    ]);
  });

  it('is not asked at an address that the rules refuse', async () => {
    const { url, requests } = await serve(200, GIT_TYPE);
    await expect(listRemoteRefs(url, null, [])).rejects.toThrow('is a private address');
    expect(requests).toEqual([]);
  });

  it('may compress its listing, but not get past the limit that way', async () => {
    const headers = { ...GIT_TYPE, 'content-encoding': 'gzip' };
    const list = async (body) =>
      listRemoteRefs((await serve(200, headers, gzipSync(body))).url, null, LOOPBACK);
    expect((await list(advertisementOf(createRepository()))).defaultBranch).toBe('main');
    await expect(list(Buffer.alloc(33 * 1024 * 1024))).rejects.toThrow('over 32 MB');
  });

  it('may leave the line break off its packets', async () => {
    const packets = ['a', 'b'].map((name) => `0039${name.repeat(40)} refs/heads/${name}`);
    const { branches } = await listServed(`${SERVICE}${packets.join('')}0000`);
    expect([...branches.keys()]).toEqual(['a', 'b']);
  });

  it('is not followed to another address, which the error names', async () => {
    const target = await serve(200, GIT_TYPE);
    const { url } = await serve(301, {
      location: `${target.url}/info/refs?service=git-upload-pack`,
    });
    const listing = listRemoteRefs(url, { key: 'token', baseUrl: url }, LOOPBACK);
    await expect(listing).rejects.toThrow(new Error(`it has moved to ${target.url}`));
    expect(target.requests).toEqual([]);
  });

  it.each([
    [401, {}, '', 'the server said 401'],
    [200, { 'content-type': 'text/html' }, '<h1>Sign in</h1>', 'it is not a git server'],
    [200, GIT_TYPE, `${SERVICE}0016ERR access denied\n`, 'the server said "access denied"'],
    [200, GIT_TYPE, `${SERVICE}003d${'a'.repeat(40)} refs/heads/ma`, 'its list of refs is damaged'],
    [200, GIT_TYPE, '<h1>Oops</h1>', 'its list of refs is damaged'],
  ])(
    'that gives no listing is not taken to have no branches (%#)',
    async (status, headers, body, cause) => {
      const { url } = await serve(status, headers, body);
      await expect(listRemoteRefs(url, null, LOOPBACK)).rejects.toThrow(cause);
    },
  );
});
