// GitHub's own description of its API. The package unpacks to 400 MB, so it is no dependency: the
// one file that the tests read is kept in the tool cache.
import { existsSync, readFileSync } from 'node:fs';
import { rename } from 'node:fs/promises';
import { join } from 'node:path';
import { Ajv } from 'ajv';
import { npmInstall } from '../../../lib/tools/npm.ts';
import { withStagingFolder } from '../../../lib/tools/staging.ts';
import { makeOpenFolder } from '../../../lib/tools/tool-cache.ts';
import { TOOLS_FOLDER } from '../tools.ts';

const PACKAGE = '@octokit/openapi';
const VERSION = '24.0.0';
const FILE = join(TOOLS_FOLDER, `github-openapi-${VERSION}.json`);

export async function ensureGitHubDescription() {
  if (existsSync(FILE)) return;
  console.log(`Installing ${PACKAGE} ${VERSION} into ${TOOLS_FOLDER} (first use only).`);
  await makeOpenFolder(TOOLS_FOLDER);
  await withStagingFolder(FILE, async (staging) => {
    if (existsSync(FILE)) return;
    await npmInstall(`${PACKAGE}@${VERSION}`, staging);
    await rename(join(staging, 'node_modules', PACKAGE, 'generated', 'api.github.com.json'), FILE);
  });
}

let description;
const options = { strict: false, validateFormats: false, allErrors: true, logger: false };
const forBodies = new Ajv(options);
/** A path and a query have only text. */
const forParameters = new Ajv({ ...options, coerceTypes: true });
const whole = new Map();

const followed = (node) =>
  node?.$ref
    ? node.$ref
        .split('/')
        .slice(1)
        .reduce((part, key) => part[key], description)
    : node;

/** With no reference left in it. The same object each time, so that Ajv compiles it once. */
function inlined(schema) {
  if (!whole.has(schema)) {
    whole.set(schema, JSON.parse(JSON.stringify(schema, (_, node) => followed(node))));
  }
  return whole.get(schema);
}

/** Of the paths that fit, the one with the fewest parameters. */
function operationFor({ method, path }) {
  description ??= JSON.parse(readFileSync(FILE, 'utf8'));
  const parts = path.split('/');
  const fitting = Object.entries(description.paths).flatMap(([template, operations]) => {
    const pairs = template.split('/').map((part, index) => [part, parts[index]]);
    const fits = ([part, given]) => (part.startsWith('{') ? Boolean(given) : part === given);
    const operation = operations[method.toLowerCase()];
    if (!operation || pairs.length !== parts.length || !pairs.every(fits)) return [];
    const values = pairs.filter(([part]) => part.startsWith('{'));
    return {
      ...operation,
      values: values.map(([part, given]) => [part.slice(1, -1), decodeURIComponent(given)]),
    };
  });
  return fitting.sort((one, other) => one.values.length - other.values.length)[0];
}

/** The description lets most objects have further fields, which GitHub would ignore. */
function unknownFields(node, value, at) {
  const schema = followed(node);
  if (!schema || typeof value !== 'object' || value === null) return [];
  if (Array.isArray(value)) return value.flatMap((item) => unknownFields(schema.items, item, at));
  if (!schema.properties) return [];
  return Object.entries(value).flatMap(([key, inner]) =>
    schema.properties[key]
      ? unknownFields(schema.properties[key], inner, `${at}.${key}`)
      : `${at}.${key} is unknown`,
  );
}

function misfits(ajv, schema, value, at) {
  return ajv.validate(inlined(schema), value) ? [] : [ajv.errorsText(ajv.errors, { dataVar: at })];
}

const jsonSchemaOf = (part) => followed(part)?.content?.['application/json']?.schema;

/** How a request differs from the description: in its method, path, parameters or body. */
export function faultsOfRequest(call) {
  const operation = operationFor(call);
  if (!operation) return ['there is no such operation'];
  const parameters = (operation.parameters ?? []).map(followed);
  const given = [
    ...operation.values.map((entry) => ['path', ...entry]),
    ...Object.entries(call.query).map((entry) => ['query', ...entry]),
  ];
  const faults = given.flatMap(([place, name, value]) => {
    const parameter = parameters.find((one) => one.in === place && one.name === name);
    return parameter ? misfits(forParameters, parameter.schema, value, name) : `${name} is unknown`;
  });
  const missing = parameters
    .filter(({ required, name }) => required && !given.some(([, other]) => other === name))
    .map(({ name }) => `${name} is missing`);
  return [...faults, ...missing, ...faultsOfBody(operation, call.body)];
}

function faultsOfBody({ requestBody }, body) {
  const schema = jsonSchemaOf(requestBody);
  if (body === null) return requestBody?.required ? ['body is missing'] : [];
  if (!schema) return ['it takes no body'];
  return [...misfits(forBodies, schema, body, 'body'), ...unknownFields(schema, body, 'body')];
}

/** A scripted answer may leave fields out. It may not have one that GitHub's would lack. */
export function faultsOfAnswer(call, status, content) {
  if (status >= 300) return [];
  const described = operationFor(call).responses[status];
  if (!described) return [`it never answers with ${status}`];
  return unknownFields(jsonSchemaOf(described), content, 'answer');
}
