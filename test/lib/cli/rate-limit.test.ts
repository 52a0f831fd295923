import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { newShell } from '../../support/cli-in-process.ts';
import { refused } from './fixtures.ts';

vi.mock('node:timers/promises', () => ({ setTimeout: vi.fn() }));
beforeEach(() => {
  sleep.mockClear();
});

/** A server that answers its first request with 429, and any other with an empty page. */
async function limitedOnce(headers) {
  let count = 0;
  const server = createServer((_request, response) => {
    if (count++ > 0) return response.end('{"data": [], "pagination": {"has_more": false}}');
    response.writeHead(429, headers).end('{"message": "Slow down."}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  const CIRRATA_URL = `http://127.0.0.1:${server.address().port}`;
  return newShell({ CIRRATA_URL, CIRRATA_TOKEN: 'token' });
}

test.each([
  ['42', 42_000],
  ['86400', 60_000],
])('a read waits out a Retry-After of %s, for a minute at most', async (seconds, waited) => {
  const { cli } = await limitedOnce({ 'retry-after': seconds });
  const { code, stderr } = await cli(['org', 'list']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('Slow down.')]);
  expect(sleep.mock.calls).toEqual([[waited]]);
});

test.each([
  [{ 'retry-after': '42' }, 'operator can raise the limit'],
  [{}, 'Try again in a minute'],
])('a change that is refused with %j is not repeated', async (headers, remedy) => {
  const { cli } = await limitedOnce(headers);
  expect(await cli(['org', 'create', 'team'])).toEqual(refused(1, remedy));
  expect(sleep).not.toHaveBeenCalled();
});
