import * as fc from 'fast-check';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { NO_RATE_LIMITS, startControlPlane } from '../../support/control-plane.ts';
import { startGitHubKeys } from '../../support/key-holders.ts';
import { COMMIT, saveWork, succeed, syncedProject, takeWork } from '../../support/pretend-arm.ts';
import { allOperations, fillPath, sendLines, sendRaw } from './fixtures.ts';

const SEED = 20_260_101;
const RUNS = { withBody: 60, without: 15 };

const AWKWARD_TEXTS = ['', ' ', '\0', '\uD800', '__proto__', 'constructor', '-x', '#', '$', '%'];
const AWKWARD_NUMBERS = [0, -1, 0.5, 2 ** 31, Number.MAX_SAFE_INTEGER, -(2 ** 53), 1e300];

const word = fc.stringMatching(/^[a-z]{4,8}$/);
const junkText = fc.oneof(
  fc.constantFrom(...AWKWARD_TEXTS, '語'.repeat(800)),
  fc.string({ unit: 'binary' }),
);
const junk = fc.oneof(junkText, fc.constantFrom(...AWKWARD_NUMBERS), fc.jsonValue({ maxDepth: 2 }));
const mostly = (likely, other) =>
  fc.oneof({ arbitrary: likely, weight: 7 }, { arbitrary: other, weight: 1 });

let plane;
let project;
let arm;
let repository;
/** Good values by field name, so that junk gets past the first check and meets the later ones. */
let known;

beforeAll(async () => {
  plane = await startControlPlane({ settings: NO_RATE_LIMITS });
  // Junk may look like a user's name, whose keys are then asked for.
  await startGitHubKeys(plane.api, {});
  ({ project, arm, repository } = await syncedProject(plane));
  const job = await plane.api.addJob(project, 'true');
  const claim = await takeWork(plane, arm, project);
  await sendLines(claim, [1]);
  await succeed(claim);
  const other = await plane.api.addProject(project.repo_url, { slug: 'other' });
  const waiting = await plane.api.addJob(project, 'true', { phase: 'backlog' });
  await plane.api.post('/system/secrets', { key: 'KEY', value: 'x' });
  known = {
    org_id: other.org_id,
    project_id: other.id,
    job_id: job.id,
    user_id: 'me',
    key: 'KEY',
    task_id: job.id,
    taskId: waiting.id,
    related_job_id: waiting.id,
    parent_id: waiting.id,
    att_num: '1',
    attempt_num: '1',
    repo_url: project.repo_url,
    timestamp: job.created_at,
    base: COMMIT,
    head: COMMIT,
    commit: COMMIT,
  };
  // Junk may look like a path, and git is to be run on none.
  const listing = { branches: new Map(), defaultBranch: null };
  vi.spyOn(plane.contexts.observatory, 'listLocalRefs').mockResolvedValue(listing);
});
afterAll(() => plane.stop());

/** Values that mostly fit the schema, with junk at any depth. */
const near = (schema, name) => mostly(fitting(schema, name), junk);

function fitting(schema, name) {
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return fc.oneof(...choices.map((choice) => fitting(choice, name)));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  if (name in known) return fc.constant(known[name]);
  switch ([schema.type].flat()[0]) {
    case 'object':
      return schema.properties ? fields(schema) : fc.dictionary(mostly(word, junkText), junkText);
    case 'array':
      return fc.array(near(schema.items), { maxLength: 3 });
    case 'integer':
      return mostly(fc.nat(4), fc.constantFrom(...AWKWARD_NUMBERS));
    case 'boolean':
      return fc.boolean();
    case 'string':
      return mostly(word, junkText);
    default:
      return fc.constant(null);
  }
}

/** The required fields and a few others: with many, one would always be refused. */
function fields({ properties, required = [] }) {
  const optional = Object.keys(properties).filter((name) => !required.includes(name));
  return fc.subarray(optional, { maxLength: Math.min(3, optional.length) }).chain((chosen) => {
    const entries = [...required, ...chosen].map((name) => [name, near(properties[name], name)]);
    return fc.record(Object.fromEntries(entries));
  });
}

function requestsFor({ path, parameters = [], requestBody }) {
  const schemaOf = (place) => {
    const here = parameters.filter((parameter) => parameter.in === place);
    const properties = Object.fromEntries(here.map(({ name, schema }) => [name, schema]));
    return { properties, required: place === 'path' ? Object.keys(properties) : [] };
  };
  const encoded = (values) =>
    Object.entries(values).map(([name, value]) => {
      const text = typeof value === 'string' ? value : JSON.stringify(value);
      return [name, encodeURIComponent(text.toWellFormed())];
    });
  const schema = requestBody?.content['application/json'].schema;
  const body = schema ? near(schema).map((value) => JSON.stringify(value)) : fc.constant(undefined);
  return fc.tuple(fields(schemaOf('path')), fields(schemaOf('query')), body).map((parts) => {
    const query = encoded(parts[1]).map((pair) => pair.join('='));
    const filled = fillPath(path, Object.fromEntries(encoded(parts[0])));
    return { target: `${filled}?${query.join('&')}`, body: parts[2] };
  });
}

/** Sends as a caller that the route lets in, so that the junk is what is judged. */
async function callerFor(operation) {
  const permission = operation['x-permission'];
  if (permission === 'arm:serve') return arm.api;
  if (permission !== 'lease:hold' && permission !== 'work:save') return plane.api;

  // Earlier junk may have paused it.
  await plane.api.post('/api/brain/resume');
  // In a project of its own, where nothing that earlier junk has made comes first.
  const { project: own } = await syncedProject(plane, {}, { arm, repository });
  const isLanding = operation.path === '/internal/lease/verdict';
  if (operation.path.startsWith('/internal/sync/'))
    await plane.api.post(`/projects/${own.id}/sync`);
  else known.job_id = (await plane.api.addJob(own, 'true', { git: { land: isLanding } })).id;
  const claim = await takeWork(plane, arm, own);
  if (!isLanding) return claim.api;
  await saveWork(claim);
  await succeed(claim);
  return (await takeWork(plane, arm, own)).api;
}

/** Each ends something that others need: the arm, the project, the org, the key. */
const LAST = [
  'POST /internal/lease/guard/call',
  'POST /internal/arm/leave',
  'PATCH /projects/{project_id}',
  'DELETE /projects/{project_id}',
  'PATCH /orgs/{org_id}',
  'DELETE /orgs/{org_id}',
  'POST /admin/key/rotate',
];
const turnOf = ({ name }) => LAST.indexOf(name);
const operations = (await allOperations()).toSorted((a, b) => turnOf(a) - turnOf(b));

it.each(operations.map((operation) => [operation.name, operation]))(
  '%s answers junk without a server error',
  async (_name, operation) => {
    const caller = await callerFor(operation);
    const property = fc.asyncProperty(requestsFor(operation), async ({ target, body }) => {
      const answer = await sendRaw(caller, operation.method, target, body);
      expect(answer.status, String(plane.errors.at(-1)?.error?.stack)).toBeLessThan(500);
    });
    const numRuns = operation.requestBody ? RUNS.withBody : RUNS.without;
    await fc.assert(property, { seed: SEED, numRuns, endOnFailure: true });
  },
);
