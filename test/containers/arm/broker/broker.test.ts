import { once } from 'node:events';
import { buffer, text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Broker } from '../../../../containers/arm/broker/broker.ts';
import { KeyMask } from '../../../../containers/arm/broker/key-mask.ts';
import {
  ANTHROPIC_PROTOCOL,
  OPENAI_PROTOCOL,
} from '../../../../containers/arm/broker/protocols.ts';
import { startDeadEndpoint, startEndpoint } from './fixtures.ts';
import { recordingGate } from './recording-gate.ts';
import { KEY, startBroker } from './start-broker.ts';

describe('the broker', () => {
  it('swaps the stand-in for the real key and drops headers that could steer the call', async () => {
    const endpoint = await startEndpoint((response) => response.end('answer'));
    const { call, standIn } = await startBroker(endpoint.url, { key: `${KEY}\n` });
    const steering = { host: 'other.invalid', 'x-forwarded-host': 'other.invalid' };
    const response = await call({ headers: { ...steering, 'anthropic-beta': 'feature' } });
    expect(await text(response)).toBe('answer');
    expect(endpoint.requests).toMatchObject([
      { body: 'question', headers: { 'x-api-key': KEY, 'anthropic-beta': 'feature' } },
    ]);
    expect(JSON.stringify(endpoint.requests)).not.toMatch(
      new RegExp(`other.invalid|${standIn.key}`),
    );
  });

  it.each([
    ['', ''],
    ['/', ''],
    ['/v1', ''],
    ['/team/gateway', '/team/gateway'],
    ['/team/gateway/v1/', '/team/gateway'],
  ])('finds both providers under a base URL that ends in "%s"', async (ending, prefix) => {
    const endpoint = await startEndpoint();
    for (const protocol of [ANTHROPIC_PROTOCOL, OPENAI_PROTOCOL]) {
      await (await startBroker(endpoint.url + ending, { protocol })).call();
    }
    expect(endpoint.requests).toMatchObject([
      { url: `${prefix}/v1/messages` },
      { url: `${prefix}/v1/responses`, headers: { authorization: `Bearer ${KEY}` } },
    ]);
  });

  it("refuses another run's key without failing its own run", async () => {
    const endpoint = await startEndpoint();
    const [ours, theirs] = [await startBroker(endpoint.url), await startBroker(endpoint.url)];
    for (const key of [theirs.standIn.key, KEY, '']) {
      expect((await ours.call({ headers: { 'x-api-key': key } })).statusCode).toBe(401);
    }
    expect([endpoint.requests, ours.failures]).toEqual([[], []]);
  });

  it('passes on nothing but a POST to a model endpoint', async () => {
    const [endpoint, other] = [await startEndpoint(), await startEndpoint()];
    const { call } = await startBroker(endpoint.url);
    const paths = [
      '/v1/files',
      '/v1/responses',
      '/v1/messages/batches',
      '/v1/messages/../files',
      '/v1/messages/%2e%2e/files',
      '/v1/messages?to=files',
      `${other.url}/v1/messages`,
      `${other.url.replace('http:', '')}/v1/messages`,
    ];
    for (const path of paths) expect((await call({ path })).statusCode, path).toBe(404);
    expect((await call({ method: 'GET' })).statusCode).toBe(404);
    expect([endpoint.requests, other.requests]).toEqual([[], []]);
  });

  it('follows no redirect, and lets the CLI follow none', async () => {
    const other = await startEndpoint();
    const endpoint = await startEndpoint((response) =>
      response.writeHead(307, { location: other.url }).end(),
    );
    const { call, failures } = await startBroker(endpoint.url);
    expect((await call()).statusCode).toBe(502);
    expect(other.requests).toEqual([]);
    expect(failures).toEqual([expect.stringMatching(/redirect.*ANTHROPIC_BASE_URL/)]);
  });

  it('passes each event on as it comes, and hangs up when the CLI does', async () => {
    const hungUp = Promise.withResolvers();
    const endpoint = await startEndpoint((response) =>
      response.on('close', hungUp.resolve).write('data: 1\n\n'),
    );
    const response = await (await startBroker(endpoint.url)).call();
    expect(String(await once(response, 'data'))).toBe('data: 1\n\n');
    response.destroy();
    await hungUp.promise;
  });

  it('breaks off an answer that the endpoint breaks off', async () => {
    const endpoint = await startEndpoint((response) =>
      response.write('half', () => response.destroy()),
    );
    const { call } = await startBroker(endpoint.url);
    await expect(call().then(text)).rejects.toThrow();
  });

  it('gives up on an endpoint that fails three times without ever answering', async () => {
    const { call, failures } = await startBroker((await startDeadEndpoint()).url);
    for (const _ of [1, 2]) expect((await call()).statusCode).toBe(502);
    expect(failures).toEqual([]);
    await call();
    expect(failures).toEqual([expect.stringContaining('Could not reach the model endpoint')]);
  });

  it('gives up at once on an endpoint at an address that the rules refuse', async () => {
    const endpoint = await startEndpoint((response) => response.end());
    const { call, failures } = await startBroker(endpoint.url, { privateRanges: [] });
    await call();
    expect(failures).toEqual([expect.stringMatching(/private address.*ANTHROPIC_BASE_URL/)]);
    expect(endpoint.requests).toEqual([]);
  });

  it('bears a longer outage from an endpoint that has answered', async () => {
    const endpoint = await startEndpoint((response) =>
      endpoint.requests.length > 1 ? response.destroy() : response.end(),
    );
    const { call, failures } = await startBroker(endpoint.url);
    for (const _ of [1, 2, 3, 4, 5]) await text(await call());
    expect(failures).toEqual([]);
  });

  it.each([
    [{ key: ' ', baseUrl: 'http://127.0.0.1' }, 'ANTHROPIC_API_KEY'],
    [{ key: 'two\nlines', baseUrl: 'http://127.0.0.1' }, 'ANTHROPIC_API_KEY'],
    [{ key: KEY, baseUrl: 'localhost:8080' }, 'ANTHROPIC_BASE_URL'],
    [{ key: KEY, baseUrl: 'http://name:word@127.0.0.1' }, 'ANTHROPIC_BASE_URL'],
  ])('names the secret that makes %j unusable', (credential, secret) => {
    expect(() => new Broker(ANTHROPIC_PROTOCOL, credential, recordingGate(), expect.fail)).toThrow(
      `secrets set ${secret}`,
    );
  });
});

describe('the real key', () => {
  it.each([200, 400, 401, 500])(
    'does not come back in an answer with status %i',
    async (status) => {
      const echo = `${KEY} ${encodeURIComponent(KEY)} ${KEY.replace('/', '\\/')}`;
      const endpoint = await startEndpoint((response) =>
        response.writeHead(status, echo, { 'request-id': KEY, 'x-echo': KEY }).end(echo),
      );
      const response = await (await startBroker(endpoint.url)).call();
      expect(response.statusCode).toBe(status);
      const seen = [response.statusMessage, response.rawHeaders, await text(response)].join();
      expect(seen).not.toContain('0123456789abcdef');
    },
  );

  it('does not come back compressed', async () => {
    const endpoint = await startEndpoint((response) =>
      response.writeHead(400, { 'content-encoding': 'gzip' }).end(gzipSync(KEY)),
    );
    const response = await (await startBroker(endpoint.url)).call();
    expect(await text(response)).toContain('compressed its answer');
  });

  it('is masked wherever the stream is split, and nothing else is changed', async () => {
    const stream = Buffer.from(`né real/ ${KEY}${KEY} ü real/k`);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.nat(stream.length)), async (places) => {
        const cuts = [0, ...places.toSorted((left, right) => left - right)];
        const chunks = cuts.map((start, index) => stream.subarray(start, cuts[index + 1]));
        const masked = await buffer(new KeyMask(KEY).hideInStream(chunks));
        expect(masked.toString()).toBe('né real/ [redacted][redacted] ü real/k');
      }),
    );
  });

  it("is left in the model's reply if it is only a plain word", async () => {
    const endpoint = await startEndpoint((response) => response.end('run ollama serve'));
    const response = await (await startBroker(endpoint.url, { key: 'ollama' })).call();
    expect(await text(response)).toBe('run ollama serve');
  });
});
