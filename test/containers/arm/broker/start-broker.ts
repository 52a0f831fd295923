import { once } from 'node:events';
import { request } from 'node:http';
import { onTestFinished } from 'vitest';
import { Broker } from '../../../../containers/arm/broker/broker.ts';
import { ANTHROPIC_PROTOCOL } from '../../../../containers/arm/broker/protocols.ts';
import { recordingGate } from './recording-gate.ts';

export const KEY = 'real/key+0123456789abcdef';

/** `pauses` has what each admission was told of a rate limit. */
export async function startBroker(
  baseUrl,
  {
    protocol = ANTHROPIC_PROTOCOL,
    key = KEY,
    admit = async () => [],
    privateRanges = ['127.0.0.0/8', '::1/128'],
  } = {},
) {
  const failures = [];
  const pauses = [];
  const gate = recordingGate();
  gate.admit = (pause, callerGone) => {
    pauses.push(pause);
    return admit(pause, callerGone);
  };
  const broker = new Broker(protocol, { key, baseUrl, privateRanges }, gate, ({ message }) =>
    failures.push(message),
  );
  const standIn = await broker.start();
  onTestFinished(() => broker.stop());

  // Not fetch, which would tidy up the path.
  function open({ path = protocol.endpoints[0], method = 'POST', headers = {} } = {}) {
    const withKey = { [protocol.keyHeader]: protocol.keyPrefix + standIn.key, ...headers };
    return request(standIn.baseUrl, { path, method, headers: withKey });
  }
  async function call({ body = 'question', ...options } = {}) {
    const [response] = await once(open(options).end(options.method ? '' : body), 'response');
    return response;
  }
  return { broker, open, call, calls: gate.calls, pauses, failures, standIn };
}

export function stream(...events) {
  return events.map((event) => `data: ${JSON.stringify(event)}\n\n`).join('');
}

export function sendJson(response, status, body, headers = {}) {
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify(body));
}
