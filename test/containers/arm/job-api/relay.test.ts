import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request as httpRequest } from 'node:http';
import { json, text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import { describe, expect, it, onTestFinished } from 'vitest';
import { SECOND_LOOPBACK } from '../../../../containers/arm/egress/proxy-variables.ts';
import { ApiRelay } from '../../../../containers/arm/job-api/relay.ts';
import { LARGEST_BODY_BYTES } from '../../../../containers/arm/job-api/request-body.ts';
import { Redactor } from '../../../../containers/arm/secrets/redactor.ts';
import { ApiError } from '../../../../lib/client/api-client.ts';
import { IS_ROOT } from '../sandbox/fixtures.ts';

const SECRET = 'hunter2-"quoted"-0123456789';
const NOBODY = 65_534;
const IS_LINUX = process.platform === 'linux';

/** A relay in front of a server that notes each request, and answers as it is told to. */
async function startRelay(answer = (_seen, response) => response.end('ok'), options = {}) {
  const seen = [];
  const issued = [];
  const api = createServer(async (request, response) => {
    const { method, url, headers } = request;
    seen.push({ method, url, headers, body: await text(request) });
    answer(seen.at(-1), response);
  });
  await once(api.listen(0, '127.0.0.1'), 'listening');
  const redactor = new Redactor();
  redactor.add([SECRET, 'sample-project']);
  const relay = new ApiRelay({
    apiUrl: `http://127.0.0.1:${api.address().port}`,
    host: '127.0.0.1',
    userId: process.getuid(),
    async issueToken() {
      issued.push(`signed-token-${issued.length + 1}`);
      return issued.at(-1);
    },
    redact: (words) => redactor.redact(words),
    ...options,
  });
  const url = await relay.start();
  const stop = () => relay[Symbol.asyncDispose]();
  const stopApi = () => api.close().closeAllConnections();
  onTestFinished(stopApi);
  onTestFinished(stop);
  return { url, seen, issued, stop, stopApi };
}

/** Sends the path as it is written, which `fetch` would tidy. */
async function getRaw(url, path) {
  const { hostname, port, pathname } = new URL(url);
  const request = httpRequest({ hostname, port, path: pathname + path }).end();
  const [response] = await once(request, 'response');
  response.resume();
  return response.statusCode;
}

const post = (url, body) => fetch(`${url}/jobs`, { method: 'POST', body });

describe("the relay's token", () => {
  it("is fetched once, at the first request, and replaces the caller's credentials", async () => {
    const { url, seen, issued } = await startRelay();
    expect(issued).toEqual([]);
    const own = { authorization: 'Bearer own', 'x-api-key': 'own', cookie: 'own' };
    const headers = { ...own, 'x-forwarded-for': 'own', 'last-event-id': '1:4' };

    await Promise.all([1, 2, 3].map(() => fetch(`${url}/jobs?label=a%20b`, { headers })));

    expect(issued).toHaveLength(1);
    expect(seen[2]).toMatchObject({
      url: '/jobs?label=a%20b',
      headers: { authorization: 'Bearer signed-token-1', 'last-event-id': '1:4' },
    });
    expect(Object.values(seen[2].headers).join()).not.toContain('own');
  });

  it('is fetched again after a 401, and the request is repeated once', async () => {
    let valid = 'Bearer signed-token-2';
    const { url, seen, issued } = await startRelay(({ headers }, response) =>
      response.writeHead(headers.authorization === valid ? 201 : 401).end(),
    );
    expect((await post(url, '{"title":"a"}')).status).toBe(201);
    expect(seen.map(({ body }) => body)).toEqual(Array(2).fill('{"title":"a"}'));

    valid = 'none';
    expect((await post(url, '{}')).status).toBe(401);
    expect([seen.length, issued.length]).toEqual([4, 3]);
  });

  it('is in no answer, and follows no redirect', async () => {
    const { url, seen } = await startRelay(({ headers: { authorization } }, response) => {
      const echoes = { 'cache-control': authorization, 'x-echo': authorization };
      response.writeHead(302, { location: '/internal/lease/token', ...echoes }).end(authorization);
    });

    const answer = await fetch(`${url}/echo`, { redirect: 'manual' });

    expect([answer.status, await answer.text()]).toEqual([302, 'Bearer [redacted]']);
    expect([...answer.headers].join()).not.toContain('signed-token');
    expect(seen).toHaveLength(1);
  });

  it('is asked for again after a failure, which the caller is told of', async () => {
    const failures = [new ApiError(null, 'unreachable', 'down'), new ApiError(409, 'lost', 'no')];
    async function issueToken() {
      if (failures.length > 0) throw failures.shift();
      return 'signed-token';
    }
    const { url, stopApi } = await startRelay(undefined, { issueToken });

    expect((await fetch(url)).status).toBe(502);
    expect(await (await fetch(url)).json()).toMatchObject({ code: 'unauthenticated' });
    expect((await fetch(url)).status).toBe(200);
    stopApi();
    expect(await (await fetch(url)).json()).toMatchObject({ code: 'bad_gateway' });
  });
});

describe('the relay', () => {
  it('sends no spelling of an internal route on', async () => {
    const { url, seen, issued } = await startRelay();
    const starts = [
      ...['/internal', '//internal', '/INTERNAL', '/%69nternal', '/%2569nternal', '/./internal'],
      ...['/%252569nternal', '/jobs/../internal', '/jobs/%2e%2e/internal', '/%2finternal'],
      ...['/jobs%2f..%2finternal', '/jobs\\..\\internal', '/\\internal', '/%20internal'],
    ];
    for (const start of starts) expect(await getRaw(url, `${start}/lease/token`), start).toBe(403);
    expect([seen, issued]).toEqual([[], []]);

    for (const path of ['/jobs/internal-1a2b3c4d?label=/internal', '/.well-known/jwks.json']) {
      expect([await getRaw(url, path), seen.at(-1).url]).toEqual([200, path]);
    }
  });

  it("refuses a request without its secret, or with another job's", async () => {
    const [one, other] = [await startRelay(), await startRelay()];
    const { origin, pathname } = new URL(one.url);
    for (const start of ['', new URL(other.url).pathname, `${pathname}0`, `/x${pathname}`]) {
      expect((await fetch(`${origin}${start}/jobs`)).status).toBe(401);
    }
    expect([one.seen, one.issued]).toEqual([[], []]);
  });

  it.runIf(IS_ROOT && IS_LINUX).each(['127.0.0.1', SECOND_LOOPBACK])(
    "at %s, serves the job's user and no other who knows the secret",
    async (host) => {
      const { url } = await startRelay(undefined, { userId: NOBODY, host });
      const curlAs = async (uid, address = url) =>
        (await promisify(execFile)('curl', ['-s', address], { uid, cwd: '/', env: {} })).stdout;

      expect(await curlAs(NOBODY)).toBe('ok');
      expect(await curlAs(NOBODY - 1)).toContain("one job's own");
    },
  );

  it("redacts the job's secrets in a body, however JSON spells them, but not in an id", async () => {
    const { url, seen } = await startRelay();
    const parent_id = 'sample-project-1a2b3c4d';
    const body = { title: `Use ${SECRET}`, labels: [SECRET], env_overrides: { [SECRET]: SECRET } };

    await post(
      url,
      JSON.stringify({ ...body, parent_id, priority: 2 }).replaceAll('2-', '\\u0032-'),
    );

    expect(seen[0].headers['content-type']).toBe('application/json');
    expect(JSON.parse(seen[0].body)).toEqual({
      title: 'Use [redacted]',
      labels: ['[redacted]'],
      env_overrides: { '[redacted]': '[redacted]' },
      parent_id,
      priority: 2,
    });
  });

  it.each([
    ['is not JSON', `title=${SECRET}`, 400, 'must be JSON'],
    ['nests without end', '['.repeat(50_000) + ']'.repeat(50_000), 400, 'levels deep'],
    ['is too large', JSON.stringify('x'.repeat(LARGEST_BODY_BYTES)), 413, '4 MB'],
  ])('refuses a body that %s', async (_, body, status, reason) => {
    const { url, seen } = await startRelay();
    const answer = await post(url, body);
    expect([answer.status, seen]).toEqual([status, []]);
    expect((await json(answer.body)).message).toContain(reason);
  });

  it('passes a stream on as it comes, and ends it with the attempt', async () => {
    let upstreamClosed;
    const { url, stop } = await startRelay((_seen, response) => {
      upstreamClosed = once(response, 'close');
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: one\n\n');
    });
    const answer = await fetch(`${url}/jobs/a/stream`);
    const reader = answer.body.getReader();
    expect(answer.headers.get('content-type')).toBe('text/event-stream');
    expect(Buffer.from((await reader.read()).value).toString()).toBe('data: one\n\n');

    await stop();

    await upstreamClosed;
    await expect(reader.read()).rejects.toThrow('terminated');
    await expect(fetch(url)).rejects.toThrow('fetch failed');
  });
});
