import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ADMINISTRATOR } from '../../../../lib/domain/access/actor.ts';
import { requireHeld } from '../../../../lib/domain/policy/holding.ts';
import { mayOn } from '../../../../lib/domain/policy/resources.ts';
import { files } from './fixtures.ts';

const ORG = { org_id: 'org_a', project_id: null };
const ALL = ['orgfs:read', 'orgfs:write', 'orgfs:admin', 'orgdocs:read', 'envdb:read'];
const grant = (scope, permissions = ALL) => ({ ...ORG, role: null, permissions, scope });
const holder = (...grants) => ({ ...ADMINISTRATOR, is_admin: false, grants });
const opens = (scope, permission, resource) =>
  mayOn(holder(grant(scope)), permission, ORG, resource);

function holds(actor, wanted) {
  try {
    requireHeld(actor, wanted);
    return true;
  } catch (error) {
    expect(error.status).toBe(403);
    return false;
  }
}

describe('a path prefix', () => {
  it.each(['/groups/pm', '/groups/pm/', '/groups/pm/**'])(
    '%s opens whole segments only',
    (prefix) => {
      const paths = ['/groups/pm', '/groups/pm/', '/groups/pm/a/100%.md', '/groups/pm/..a'];
      const others = [
        '/groups/pm-secret',
        '/groups/pm.md',
        '/groups',
        '/',
        '/Groups/pm',
        '/groups/*',
      ];
      const open = [...paths, ...others].filter((path) =>
        opens(files(prefix), 'orgfs:write', path),
      );
      expect(open).toEqual(paths);
    },
  );

  it.each([
    '/pm/../eng',
    '/pm/./a',
    '/pm/..',
    '/pm//a',
    '/pm/%2e%2e/eng',
    '/pm/..%2Feng',
    '/pm/%252e%252e/eng',
    '/pm/%u002e%u002e/eng',
    '/pm/..\\eng',
    '/pm/..;x/eng',
    '/pm/.. /eng',
    '/pm/\uff0e\uff0e/eng',
    '/pm/..\uff0feng',
    '/pm/.\u200b./eng',
    '/pm/a\0',
    'pm/a',
    '',
  ])('%j is closed to all', (path) => {
    expect(opens(files('/pm'), 'orgfs:read', path)).toBe(false);
    expect(mayOn(ADMINISTRATOR, 'orgfs:read', ORG, path)).toBe(false);
  });

  it('that is read-only lets nothing be written', () => {
    const scope = { orgfs: { read_only_prefixes: ['/reports'] } };
    expect(ALL.filter((one) => opens(scope, one, '/reports/a'))).toEqual(['orgfs:read']);
  });

  it('does not lend its paths to the permissions of another grant', () => {
    const actor = holder(grant(files('/a'), ['orgfs:write']), grant(files('/b'), ['orgfs:read']));
    expect(mayOn(actor, 'orgfs:write', ORG, '/a')).toBe(true);
    expect(mayOn(actor, 'orgfs:write', ORG, '/b')).toBe(false);
  });

  it('counts only in its own org and project', () => {
    const actor = holder({ ...grant(null), project_id: 'proj_a' });
    const places = [
      { ...ORG, project_id: 'proj_a' },
      ORG,
      { org_id: 'org_b', project_id: 'proj_a' },
    ];
    expect(places.map((one) => mayOn(actor, 'orgfs:read', one, '/a'))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

it.each([
  [{ schemas: ['app'] }, ['app', 'app.notes', 'app.users']],
  [{ schemas: ['app*'] }, ['app', 'app.notes', 'app.users', 'app2.notes']],
  [{ tables: ['notes'] }, ['app.notes', 'app2.notes', 'hr.notes']],
  [{ tables: ['app.u*'] }, ['app.users']],
  [{ schemas: ['app'], tables: ['notes', 'hr.notes'] }, ['app.notes']],
  [{}, []],
])('the database scope %j opens %j', (envdb, expected) => {
  const names = ['app', 'app.notes', 'app.users', 'app2.notes', 'hr.notes', 'notes'];
  const odd = ['app.*', 'app.notes.x', 'app.', 'app."notes"', 'app.notes; drop'];
  expect([...names, ...odd].filter((one) => opens({ envdb }, 'envdb:read', one))).toEqual(expected);
});

describe('a scope can be granted', () => {
  const writer = holder(grant(files('/a')), grant({ orgfs: { read_only_prefixes: ['/b'] } }));

  it.each([
    [files('/a/x', '/a/**'), 'orgfs:write', true],
    [files('/a', '/b'), 'orgfs:read', true],
    [{ orgfs: { allow_prefixes: ['/a'], read_only_prefixes: ['/b'] } }, 'orgfs:write', true],
    [files('/a', '/b'), 'orgfs:write', false],
    [files('/ab'), 'orgfs:read', false],
    [files('/'), 'orgfs:read', false],
    [null, 'orgfs:read', false],
    [{ orgdocs: { allow_prefixes: ['/a'] } }, 'orgdocs:read', false],
  ])('only within what is held: %j with %s is %s', (scope, permission, expected) => {
    expect(holds(writer, grant(scope, [permission]))).toBe(expected);
  });

  it('only if it opens no table that is closed to the giver', () => {
    const list = (...names) => fc.subarray(names, { minLength: 1, maxLength: 2 });
    const lists = {
      schemas: list('a', 'ab', 'a*', '*'),
      tables: list('t', 't*', 'a.t', 'a*.*', '*'),
    };
    const scope = fc.record({ envdb: fc.record(lists, { requiredKeys: [] }) });
    const names = ['a', 'ab', 'ac', 'b'].flatMap((one) => [
      one,
      `${one}.t`,
      `${one}.tt`,
      `${one}.u`,
    ]);
    const property = fc.property(scope, scope, (own, given) => {
      const isWider = names.some(
        (one) => opens(given, 'envdb:read', one) && !opens(own, 'envdb:read', one),
      );
      expect(holds(holder(grant(own)), grant(given, ['envdb:read']))).toBe(!isWider);
    });
    return fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
