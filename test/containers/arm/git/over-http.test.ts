import { lookup } from 'node:dns/promises';
import { afterEach, beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { goesByProxy, pinOf } from '../../../../containers/arm/git/over-http.ts';
import { RemoteDown } from '../../../../containers/arm/git/remote.ts';
import { serveRepository } from '../../../support/git/git-server.ts';
import { createRepository } from '../../../support/repository.ts';
import { openRemote } from './open-remote.ts';

vi.mock('node:dns/promises', () => ({ lookup: vi.fn() }));
vi.mock('../../../../containers/arm/supervisor/retry.ts', () => ({ pause: async () => undefined }));

beforeEach(() => void vi.stubEnv('http_proxy', undefined));
afterEach(() => void vi.unstubAllEnvs());

async function serve() {
  const server = await serveRepository(createRepository(), undefined);
  onTestFinished(server.stop);
  return { ...server, named: server.url.replace('127.0.0.1', 'localhost') };
}

it('git connects to the address that was checked, and does not look the name up again', async () => {
  const { named, passwords } = await serve();
  lookup.mockResolvedValue([{ address: '127.0.0.2', family: 4 }]);
  await expect(openRemote({ repo_url: named })).rejects.toThrow(RemoteDown);
  expect(passwords).toEqual([]);

  lookup.mockResolvedValue([{ address: '127.0.0.1', family: 4 }]);
  await expect(openRemote({ repo_url: named })).resolves.toBeDefined();
});

it('git is not run against an address that the rules refuse', async () => {
  const { url, passwords } = await serve();
  await expect(openRemote({ repo_url: url, private_ranges: [] })).rejects.toThrow(
    'private address',
  );
  expect(passwords).toEqual([]);
});

it('a name that is not found is an outage, unless there is a proxy to find it', async () => {
  const { origin } = await serve();
  const source = { repo_url: 'http://localhost:1/team/sample.git' };
  lookup.mockRejectedValue(new Error('ENOTFOUND'));
  await expect(openRemote(source)).rejects.toThrow(RemoteDown);

  vi.stubEnv('http_proxy', origin).stubEnv('no_proxy', 'other.invalid');
  await expect(openRemote(source)).resolves.toBeDefined();
});

it.each([
  [{ HTTPS_PROXY: 'proxy' }, true],
  [{ https_proxy: 'proxy', no_proxy: 'it.invalid' }, true],
  [{ https_proxy: 'proxy', no_proxy: 'localhost, .invalid' }, false],
  [{ https_proxy: 'proxy', NO_PROXY: '*' }, false],
  [{ http_proxy: 'proxy' }, false],
])('with %j, that a host goes by proxy is %s', (variables, expected) => {
  expect(goesByProxy(new URL('https://git.invalid/a'), variables)).toBe(expected);
});

it("a pin has the scheme's port and all of the addresses", () => {
  const pin = pinOf(new URL('https://git.invalid/a'), ['127.0.0.1', '::1']);
  expect(pin).toBe('git.invalid:443:127.0.0.1,[::1]');
});
