import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** Keeps what it is sent, and answers with its `status` and `headers` of the moment. */
export async function startReceiver() {
  const receiver = { requests: [], status: 204, headers: {} };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    const { url: path, headers } = request;
    receiver.requests.push({ path, headers, body, message: JSON.parse(body) });
    response.writeHead(receiver.status, receiver.headers).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${server.address().port}/hook`,
    stop: () => new Promise((resolve) => server.close(resolve)),
  });
}
