import { execFile } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished, vi } from 'vitest';
import { EgressProxy } from '../../../../containers/arm/egress/proxy.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

/** A proxy for which every name is this machine. */
export async function startProxy(changes = {}) {
  const rules = {
    allow: ['site.test'],
    registries: vi.fn(async () => []),
    privateRanges: ['127.0.0.0/8'],
    onlyHosts: null,
    onRefusal: vi.fn(),
    find: vi.fn(async () => [{ address: '127.0.0.1', family: 4 }]),
    ...changes,
  };
  const proxy = await EgressProxy.start(rules);
  onTestFinished(() => proxy[Symbol.asyncDispose]());
  const { port, username, password } = new URL(proxy.environment.HTTPS_PROXY);
  const credential = `Proxy-Authorization: Basic ${btoa(`${username}:${password}`)}`;
  const open = () => connect({ host: '127.0.0.1', port, allowHalfOpen: true });
  const head = (target, ...headers) =>
    [`${target} HTTP/1.1`, 'Host: other.test', credential, ...headers, '', ''].join('\r\n');
  /** All that the proxy says to these bytes. */
  const send = (bytes) => {
    const socket = open();
    socket.write(bytes);
    return text(socket);
  };
  const ask = (target, ...headers) => send(head(target, 'Connection: close', ...headers));
  const run = (command, ...args) => {
    const HOME = tempFolder();
    const env = { PATH: process.env.PATH, HOME, ...proxy.environment };
    return new Promise((resolve) => {
      execFile(command, args, { env, cwd: HOME }, (error, stdout, stderr) =>
        resolve({ failed: error !== null, stdout, stderr }),
      );
    });
  };
  return { proxy, rules, open, head, send, ask, run };
}

/** Gives the port. */
export async function listen(server) {
  server.on('connection', (socket) => socket.on('error', () => socket.destroy()));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return server.address().port;
}

export async function startSite(answer = (_request, response) => response.end('hello')) {
  const server = createServer(answer);
  const port = await listen(server);
  return { server, port, url: `http://site.test:${port}` };
}
