import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';

/** Serves a repository over smart HTTP on loopback, with git's own backend, to `token` alone. */
export function serveRepository(repository, token) {
  return serveGit(repository, { accepts: (password) => password === token });
}

/**
 * The same for any rule about passwords. `api`, if given, answers what is under `/api/`.
 * `tls` is from `makeCertificate`.
 */
export async function serveGit(repository, { accepts, api, tls }) {
  const passwords = [];
  const faults = { isDown: false, loseNextPush: false };
  async function answer(request, response) {
    if (api && request.url.startsWith('/api/')) return api(request, response);
    const basic = request.headers.authorization?.replace('Basic ', '') ?? '';
    const password = Buffer.from(basic, 'base64').toString().split(':')[1];
    passwords.push(password);
    if (faults.isDown) return response.writeHead(503).end();
    if (!accepts(password)) return response.writeHead(401, { 'www-authenticate': 'Basic' }).end();

    const output = await runBackend(repository, request);
    if (faults.loseNextPush && request.url.endsWith('/git-receive-pack')) {
      Object.assign(faults, { isDown: true, loseNextPush: false });
      return response.writeHead(504).end();
    }
    const headEnd = output.indexOf('\r\n\r\n');
    const lines = output.subarray(0, headEnd).toString().split('\r\n');
    const { Status = '200', ...headers } = Object.fromEntries(lines.map((one) => one.split(': ')));
    response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(headEnd + 4));
  }
  const server = tls ? createTlsServer(tls, answer) : createServer(answer);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `${tls ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
  return {
    origin,
    url: `${origin}/team/sample.git`,
    passwords,
    /** `loseNextPush` takes a push, withholds the answer, and goes down. */
    faults,
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}

function runBackend(repository, request) {
  const { pathname, search } = new URL(request.url, 'http://127.0.0.1');
  const backend = spawn('git', ['http-backend'], {
    env: {
      PATH: process.env.PATH,
      GIT_PROJECT_ROOT: repository.path,
      GIT_HTTP_EXPORT_ALL: '1',
      GIT_PROTOCOL: request.headers['git-protocol'] ?? '',
      PATH_INFO: pathname.replace('/team/sample.git', '/.git'),
      QUERY_STRING: search.slice(1),
      REQUEST_METHOD: request.method,
      CONTENT_TYPE: request.headers['content-type'] ?? '',
      HTTP_CONTENT_ENCODING: request.headers['content-encoding'] ?? '',
      REMOTE_USER: 'test',
    },
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  request.pipe(backend.stdin);
  return buffer(backend.stdout);
}
