import { once } from 'node:events';
import { createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { describe, expect, it, vi } from 'vitest';
import { MAX_REPORTED_REFUSALS } from '../../../../containers/arm/egress/admission.ts';
import { MAX_CONNECTIONS } from '../../../../containers/arm/egress/proxy.ts';
import { listen, startProxy, startSite } from './fixtures.ts';

describe('real tools', () => {
  it('curl gets through plainly, by tunnel and with an offer of HTTP/2', async () => {
    const [{ run }, { url }] = [await startProxy(), await startSite()];
    for (const options of ['-sS', '-sSp', '--http2']) {
      expect(await run('curl', '-s', options, url, url)).toMatchObject({ stdout: 'hellohello' });
    }
  });

  it('curl is refused where a redirect leads off the list, and is told what to add', async () => {
    const { run, rules } = await startProxy();
    const { url, port } = await startSite((_request, response) =>
      response.writeHead(302, { location: `http://other.test:${port}/` }).end(),
    );
    const { stdout } = await run('curl', '-sL', url);
    expect(stdout).toContain(`Add other.test:${port} to x-cirrata.network.allow`);
    expect(rules.find.mock.calls).toEqual([['site.test']]);
  });

  it('git lists a repository', async () => {
    const ref = `${'a'.repeat(40)}\trefs/heads/main\n`;
    const { url } = await startSite((request, response) =>
      response.end(request.url.includes('info/refs') ? ref : 'ref: refs/heads/main\n'),
    );
    const { run } = await startProxy();
    expect((await run('git', 'ls-remote', `${url}/a.git`)).stdout).toContain(ref);
  });

  it("npm reaches the arm's registry", async () => {
    const versions = { '1.2.3': { name: 'thing', version: '1.2.3' } };
    const { url, port } = await startSite((_request, response) =>
      response.end(JSON.stringify({ name: 'thing', 'dist-tags': { latest: '1.2.3' }, versions })),
    );
    const { run } = await startProxy({ allow: [], registries: async () => [`site.test:${port}`] });
    const options = [`--registry=${url}`, '--no-update-notifier'];
    expect(await run('npm', 'view', 'thing', 'version', ...options)).toEqual({
      failed: false,
      stdout: '1.2.3\n',
      stderr: '',
    });
  });

  it("Node's fetch uses the proxy without a warning, and goes straight to loopback", async () => {
    const [{ run }, { url, port }] = [await startProxy(), await startSite()];
    const script = `for (const url of ['${url}', 'http://127.0.0.1:${port}'])
      console.log(await (await fetch(url)).text())`;
    expect(await run(process.execPath, '-e', script)).toEqual({
      failed: false,
      stdout: 'hello\nhello\n',
      stderr: '',
    });
  });
});

describe('the rules', () => {
  it('refuse before any lookup, with the remedy in the status text and the body', async () => {
    const { ask, rules } = await startProxy();
    const answer = await ask('CONNECT Secret.Other.test.:443');
    expect(answer).toMatch(/^HTTP\/1.1 403 .*Add secret.other.test to x-cirrata.network.allow/);
    expect(answer).toMatch(/\r\n\r\n.*x-cirrata.network.allow/);
    expect(rules.find).not.toHaveBeenCalled();
    expect(rules.onRefusal.mock.calls).toMatchObject([[{ host: 'secret.other.test', port: 443 }]]);
  });

  it('do not wait for the registries when the project lists the host', async () => {
    const [{ ask, rules }, { url }] = [await startProxy(), await startSite()];
    expect(await ask(`GET ${url}`)).toContain('hello');
    expect(rules.registries).not.toHaveBeenCalled();
  });

  it("need a host to be on the stack's list too", async () => {
    const { port } = await startSite();
    const { ask, rules } = await startProxy({ allow: ['*'], onlyHosts: ['site.test'] });
    expect(await ask(`GET http://other.test:${port}`)).toMatch(/^HTTP\/1.1 403 .*egressAllowList/);
    expect(rules.find).not.toHaveBeenCalled();
    expect(await ask(`GET http://site.test:${port}`)).toContain('hello');
  });

  it('refuse a listed name that leads to a private address', async () => {
    const [{ ask, rules }, { url }] = [await startProxy({ privateRanges: [] }), await startSite()];
    expect(await ask(`GET ${url}`)).toMatch(/^HTTP\/1.1 403 .*allowedPrivateRanges/);
    expect(rules.onRefusal).toHaveBeenCalledOnce();
  });

  it('report each destination once, and only so many', async () => {
    const { ask, rules } = await startProxy();
    for (let index = 0; index < 50; index++) await ask(`CONNECT a${index >> 1}.test:443`);
    const reasons = rules.onRefusal.mock.calls.map(([{ reason }]) => reason);
    expect(new Set(reasons).size).toBe(reasons.length);
    expect(reasons).toHaveLength(MAX_REPORTED_REFUSALS + 1);
    expect(reasons.filter((reason) => reason.includes('not recorded'))).toEqual([reasons.at(-1)]);
  });

  it("serve nobody without this run's credential", async () => {
    const [{ send, rules }, other, { port }] = [
      await startProxy(),
      await startProxy(),
      await startSite(),
    ];
    for (const target of [`CONNECT site.test:${port}`, `GET http://site.test:${port}/`]) {
      expect(await send(other.head(target))).toMatch(/^HTTP\/1.1 407 /);
      expect(await send(`${target} HTTP/1.1\r\nHost: a\r\n\r\n`)).toContain('Proxy-Authenticate');
    }
    expect(rules.find).not.toHaveBeenCalled();
  });
});

describe('what is passed on', () => {
  it("is the path as spelt, the URL's host, the body and no header of the hop", async () => {
    let seen;
    const { url, port } = await startSite(async (request, response) => {
      seen = { path: request.url, headers: { ...request.headers }, body: await text(request) };
      response
        .writeHead(201, { 'set-cookie': ['a=1', 'b=2'], connection: 'x-hop', 'x-hop': '1' })
        .end();
    });
    const { send, head } = await startProxy();
    const headers = [
      'Connection: close, X-Hop',
      'X-Hop: 1',
      'X-Kept: 1',
      'Transfer-Encoding: chunked',
    ];
    const answer = await send(
      `${head(`DELETE ${url}/a/../%2f?q='`, ...headers)}2\r\nhi\r\n0\r\n\r\n`,
    );
    expect(seen).toEqual({
      path: "/a/../%2f?q='",
      headers: {
        host: `site.test:${port}`,
        'x-kept': '1',
        'transfer-encoding': 'chunked',
        connection: 'close',
      },
      body: 'hi',
    });
    expect(answer).toMatch(/^HTTP\/1.1 201 .*a=1.*b=2/s);
    expect(answer).not.toContain('x-hop');
  });

  it('includes a large answer that comes after the client has finished sending', async () => {
    const port = await listen(
      createServer({ allowHalfOpen: true }, (socket) => {
        socket.once('data', (data) => socket.on('end', () => socket.end(`${data}`.repeat(1e6))));
      }),
    );
    const { open, head } = await startProxy();
    const answer = await text(open().end(`${head(`CONNECT site.test:${port}`)}early`));
    expect(answer.split('\r\n\r\n')[1]).toHaveLength(5e6);
  });

  it('includes an upgrade to WebSocket', async () => {
    const [{ send, head }, { url, server }] = [await startProxy(), await startSite()];
    server.on('upgrade', ({ headers }, socket) =>
      socket.end(`HTTP/1.1 101 Go\r\n\r\n${Object.keys(headers)}`),
    );
    const answer = await send(head(`GET ${url}`, 'Connection: Upgrade', 'Upgrade: websocket'));
    expect(answer).toBe('HTTP/1.1 101 Go\r\n\r\nhost,connection,upgrade');
  });
});

describe('trouble', () => {
  it.each([
    ['GET /', 400],
    ['GET https://site.test/', 400],
    ['CONNECT site.test', 400],
    ['CONNECT site.test:99999', 400],
    ['\x00\x01 junk', 400],
    [`GET http://site.test/${'a'.repeat(65_600)}`, 431],
  ])('a malformed request is turned down (%#)', async (target, status) => {
    const { ask, rules } = await startProxy();
    expect(await ask(target)).toContain(`HTTP/1.1 ${status} `);
    expect(rules.find).not.toHaveBeenCalled();
  });

  it('a name that is not found gives 502, and is no refusal', async () => {
    const { ask, rules } = await startProxy({
      find: () => Promise.reject(new Error('not\nfound')),
    });
    expect(await ask('CONNECT site.test:443')).toMatch(/^HTTP\/1.1 502 .*not.found/);
    expect(rules.onRefusal).not.toHaveBeenCalled();
  });

  it.each([
    ['resets', (socket) => socket.resetAndDestroy()],
    ['says nothing', (socket) => socket.end()],
    ['talks junk', (socket) => socket.end('junk\r\n\r\n')],
    ['gives no real status', (socket) => socket.end('HTTP/1.1 099 Odd\r\n\r\n')],
  ])('a server that %s gives 502', async (_name, misbehave) => {
    const port = await listen(
      createServer((socket) => socket.once('data', () => misbehave(socket))),
    );
    const { ask } = await startProxy();
    expect(await ask(`GET http://site.test:${port}/`)).toMatch(/^HTTP\/1.1 502 /);
  });

  it('an answer that breaks off does so for the client too', async () => {
    const { url } = await startSite((_request, response) =>
      response.write('half', () => response.destroy()),
    );
    const { run } = await startProxy();
    expect(await run('curl', '-sf', url)).toMatchObject({ failed: true });
  });

  it.each(['CONNECT ', 'GET http://'])(
    'a reset or disposal ends both sides of %s',
    async (start) => {
      const server = createServer((socket) => socket.resume());
      const port = await listen(server);
      const { open, head, proxy } = await startProxy();
      for (const end of [
        (client) => client.resetAndDestroy(),
        () => proxy[Symbol.asyncDispose](),
      ]) {
        const client = open().on('error', () => client.destroy());
        client.write(head(`${start}site.test:${port}`));
        const [upstream] = await once(server, 'connection');
        await Promise.all([new Promise((resolve) => upstream.on('close', resolve)), end(client)]);
        client.destroy();
      }
    },
  );

  it('one connection cannot have endless requests under way', async () => {
    const find = vi.fn(() => Promise.withResolvers().promise);
    const { open, head, ask } = await startProxy({ find });
    const client = open().on('error', () => client.destroy());
    client.write(head('GET http://site.test/').repeat(MAX_CONNECTIONS));
    await expect.poll(() => find.mock.calls.length, { timeout: 60_000 }).toBe(MAX_CONNECTIONS);
    expect(await ask('GET http://site.test/')).toMatch(/^HTTP\/1.1 503 /);
    client.destroy();
  });
});
