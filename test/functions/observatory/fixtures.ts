import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, vi } from 'vitest';
import { createApp } from '../../../functions/observatory/app.ts';
import { openApiDocument } from '../../../functions/observatory/openapi.ts';

/**
 * Sends a path and a body exactly as they are given. `fetch` would tidy the one, and refuse
 * some of the other.
 */
export async function sendRaw(api, method, path, body, headers = {}) {
  const { hostname, port } = new URL(api.url);
  const all = {
    authorization: api.token && `Bearer ${api.token}`,
    'content-type': 'application/json',
    'content-length': body && Buffer.byteLength(body),
    ...headers,
  };
  const given = Object.fromEntries(Object.entries(all).filter(([, value]) => value));
  const sent = request({ host: hostname, port, method, path, headers: given }).end(body);
  const [response] = await once(sent, 'response');
  const answer = await text(response);
  const isJson = response.headers['content-type']?.includes('json');
  const { statusCode: status } = response;
  return { status, headers: response.headers, body: isJson ? JSON.parse(answer) : answer };
}

/** Each operation of an OpenAPI document, with its method and path. */
export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({
      ...operation,
      method: method.toUpperCase(),
      path,
      name: `${method.toUpperCase()} ${path}`,
    })),
  );
}

/** What /openapi.json serves, read before any server is up so that tests can be made from it. */
export async function publishedDocument() {
  return JSON.parse(JSON.stringify(openApiDocument(createApp({}))));
}

/** The published operations, and those under /internal that the document leaves out. */
export async function allOperations() {
  const whole = createApp({}).getOpenAPI31Document({ openapi: '3.1.0', info: {} });
  const internal = operationsOf(whole).filter(({ path }) => path.startsWith('/internal/'));
  return [...operationsOf(await publishedDocument()), ...internal];
}

export const fillPath = (path, values) => path.replace(/\{(\w+)\}/g, (_, name) => values[name]);

export const addOrg = (api, fields = {}) => api.post('/orgs', { name: randomUUID(), ...fields });

/** A project with no repository, for tests that run nothing. */
export async function addBareProject(api, fields = {}) {
  const org_id = fields.org_id ?? (await addOrg(api)).id;
  return api.post('/projects/ensure', { name: randomUUID(), ...fields, org_id });
}

/** The AWS calls that have changed something. */
export const writesOf = (plane) =>
  plane.calls
    .map(({ action }) => action)
    .filter((action) => !/:(GetItem|Query|GetObject|GetSecretValue)$/.test(action));

/** Gives a function that sends a request, and says what that wrote besides the record of it. */
export function watchWrites(plane) {
  const commit = vi.spyOn(plane.contexts.observatory.table, 'commit');
  const typeOf = ({ Put, Update }) =>
    Put?.Item.__edb_e__ ?? Update?.ExpressionAttributeValues[':__edb_e___u0'];
  return async (send) => {
    commit.mockClear();
    const before = plane.calls.length;
    const answer = await send();
    const rows = commit.mock.calls.flatMap(([writes]) => writes);
    const written = [
      ...rows.filter((row) => !['activity', 'requestcount'].includes(typeOf(row))),
      ...writesOf({ calls: plane.calls.slice(before) }).filter((one) => !/^dynamodb:/.test(one)),
    ];
    return { answer, written };
  };
}

/** Has the claim's arm send one batch: a line of output for each of these sequence numbers. */
export function sendLines(claim, sequences, textOf = (sequence) => `line ${sequence}`) {
  const entries = sequences.map((sequence) => ({
    sequence,
    timestamp: new Date().toISOString(),
    line: { kind: 'stdout', text: textOf(sequence) },
  }));
  return claim.api.post('/internal/lease/logs', { job_id: claim.attempts[0].job_id, entries });
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const idsOf = (rows) => rows.map(({ id }) => id);

/** What a refusal looks like, for `toMatchObject`. Its message starts with the field. */
export const refusal = (status, field) => ({
  status,
  body: { message: expect.stringMatching(`^${field}: `) },
});
