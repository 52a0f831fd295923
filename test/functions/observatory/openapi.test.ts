import { readFileSync } from 'node:fs';
import { Validator } from '@seriousme/openapi-schema-validator';
import { Ajv2020 } from 'ajv/dist/2020.js';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { startControlPlane } from '../../support/control-plane.ts';
import { operationsOf } from './fixtures.ts';
import { tourOf } from './tour.ts';

let plane;
let document;
let operations;
let answers;

beforeAll(async () => {
  plane = await startControlPlane();
  document = await plane.as('').get('/openapi.json');
  operations = operationsOf(document);
  ({ answers } = await tourOf(plane));
});
afterAll(() => plane.stop());

const ajv = new Ajv2020({ strict: false, validateFormats: false });

function misfits(schema, value) {
  const fits = ajv.compile({ ...schema, components: document.components });
  return fits(value) ? [] : fits.errors;
}

describe('/openapi.json', () => {
  it('is valid OpenAPI 3.1, and all its references resolve', async () => {
    const validator = new Validator();
    expect(await validator.validate(structuredClone(document))).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');
    expect(() => validator.resolveRefs()).not.toThrow();
  });

  it('declares each parameter that a path names', () => {
    for (const { name, path, parameters = [] } of operations) {
      const declared = parameters.filter((one) => one.in === 'path').map((one) => `{${one.name}}`);
      expect(declared, name).toEqual(path.match(/\{\w+\}/g) ?? []);
    }
  });

  it('gives each parameter a default of its own type, and numbers their range', () => {
    const parameters = operations.flatMap((operation) => operation.parameters ?? []);
    for (const { name, schema } of parameters.filter((one) => 'default' in one.schema)) {
      expect(misfits(schema, schema.default), name).toEqual([]);
    }
    const listing = operations.find(({ name }) => name === 'GET /jobs');
    const { schema } = listing.parameters.find(({ name }) => name === 'limit');
    expect(schema).toEqual({ type: 'integer', minimum: 1, maximum: 200, default: 50 });
  });

  it('leaves out the routes that only arms use', () => {
    expect(operations.filter(({ path }) => path.startsWith('/internal'))).toEqual([]);
  });

  it('lists no route that does not work', () => {
    const working = new Set(answers.filter(({ status }) => status < 400).map(({ name }) => name));
    expect([...working].sort()).toEqual(operations.map(({ name }) => name).sort());
  });

  it('describes the status and the body of every answer', () => {
    for (const { name, status, body } of answers) {
      const { responses } = operations.find((operation) => operation.name === name);
      const described = responses[status] ?? responses[`${String(status)[0]}XX`];
      expect(described, `${name} ${status}`).toBeDefined();
      const [{ schema } = { schema: { const: '' } }] = Object.values(described.content ?? {});
      expect(misfits(schema, body), `${name} ${status}`).toEqual([]);
    }
  });
});

describe('docs/api.md', () => {
  it('names every route', () => {
    const page = readFileSync(new URL('../../../docs/api.md', import.meta.url), 'utf8').replaceAll(
      '<project>',
      '/projects/{project_id}',
    );
    const written = ({ name }) =>
      name
        .replace(/ .*\/secrets(?!\/\w)/, ' <scope>/secrets')
        .replace('/orgs/{org_id}/service-principals', '<principals>')
        .replace(/ .*\/webhooks/, ' <webhooks>')
        .replace('/orgs/{org_id}/access', '<access>');
    expect(operations.map(written).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
  });
});
