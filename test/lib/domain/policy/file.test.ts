import { expect, it } from 'vitest';
import { readYaml } from '../../../../lib/domain/input/yaml.ts';
import { AccessFile } from '../../../../lib/domain/policy/file.ts';
import { OWN_TEXT } from './fixtures.ts';

const read = (content) => readYaml('access.yaml', Buffer.from(content), AccessFile);

it.each([
  ['a byte-order mark', `\ufeff${OWN_TEXT}`],
  ['CRLF', OWN_TEXT.replaceAll('\n', '\r\n')],
  ['CR', OWN_TEXT.replaceAll('\n', '\r')],
  ['UTF-16', Buffer.from(`\ufeff${OWN_TEXT}`, 'utf16le')],
  ['Windows-1252', Buffer.from(OWN_TEXT, 'latin1')],
  ['tabs after its values', OWN_TEXT.replaceAll('\n', '\t\n')],
])('a file saved with %s reads as a clean one does', (_how, content) => {
  expect(read(content)).toEqual(read(OWN_TEXT));
  expect(read(content).access.groups.writers.name).toBe('Rédaction');
});

const SCOPE = /scope:\n {8}orgdocs:.*?\}\n/s;

it.each([
  ['version: 2', 'version: 1', 2, 'must be 2'],
  ['  groups:', '\tgroups:', 4, 'Tabs'],
  ['writers:', 'The Writers:', 5, 'lower-case letters'],
  ['members: []', 'members: [a@example.com]', 9, 'type and id'],
  ['members: []', 'members: [{ type: group, id: writers }]', 9, 'user or service_principal'],
  ['members: []', 'members: [{ type: user, id: 7 }]', 9, 'in quotes'],
  ['    editor:', '    admin:', 11, 'built-in role'],
  ['orgdocs:write', 'orgdocs:edit', 15, 'is not a permission'],
  ['orgdocs:write', 'system:write', 15, 'is not a permission'],
  ['    auditor:', '    editor:', 17, 'unique'],
  ['[audit:read]', 'audit:read', 20, 'must be a list'],
  ['id: writers', 'id: constructor', 22, 'add it under access.groups'],
  ['[editor]', '[editors]', 23, 'add it under access.roles'],
  ['[editor]', '[editor, editor]', 23, 'twice'],
  ['scope: org', 'scope: project', 23, 'give this binding a project_id'],
  [SCOPE, 'scope:\n', 24, 'orgfs, orgdocs or envdb'],
  [SCOPE, 'scope: {}\n', 24, 'leave it out'],
  ['      scope:\n', '      scopes:\n', 24, 'not a known setting'],
  ['/handbook/**', '/handbook/*.md', 26, 'no other *'],
  ['/handbook/**', '/handbook/../legal', 26, 'must be a path'],
  ['/handbook/**', 'handbook', 26, 'must be a path'],
  ['/legal/', '/handbook/legal', 27, 'could be written'],
  ['"wiki"', '"wiki.pages"', 28, "schema's name"],
  ['envdb: { schemas: ["wiki"] }', 'cloud_fs: { allow_mount_ids: [a] }', 28, 'not supported'],
  ['      roles: [auditor]\n', '', 29, "list of the file's roles"],
  ['[auditor]', '[auditor]\n      scope: { envdb: { schemas: [a] } }', 31, 'narrows only'],
])('%j written as %j is refused at line %i, with "%s"', (right, wrong, line, remedy) => {
  const reading = () => read(OWN_TEXT.replace(right, wrong));
  expect(reading).toThrow(`access.yaml, line ${line}: `);
  expect(reading).toThrow(remedy);
});

it('an empty file is refused, so that it prunes nothing', () => {
  expect(() => read('')).toThrow('version: 2');
  expect(() => read('version: 2\naccess:\n')).toThrow('groups, roles or bindings');
});
