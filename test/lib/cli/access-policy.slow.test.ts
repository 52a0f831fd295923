import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startControlPlane } from '../../support/control-plane.ts';
import { runCli } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';
import { addOrg, files, OWN_FILE, OWN_TEXT } from '../domain/policy/fixtures.ts';
import { jsonOf, refused } from './fixtures.ts';

let plane;

beforeAll(async () => {
  plane = await startControlPlane();
});
afterAll(() => plane.stop());

/** `cirrata access` as this person, who is in one org and so need not name it. */
function accessAs({ url, token }) {
  const env = { CIRRATA_URL: url, CIRRATA_TOKEN: token };
  const cli = (args) => runCli(['access', ...args], { env });
  return {
    run: (line, ...more) => cli([...line.split(' '), ...more]),
    json: (line, ...more) => jsonOf({ cli }, [...line.split(' '), ...more]),
  };
}

const says = (words, code = 0) => ({ code, stdout: expect.stringContaining(words) });

it('validate needs no server, and names the file, the line and the remedy', async () => {
  const cwd = tempFolder();
  mkdirSync(join(cwd, '.eve'));
  writeFileSync(join(cwd, '.eve/access.yaml'), OWN_TEXT.replace('[editor]', '[editors]'));
  expect(await runCli(['access', 'validate'], { cwd })).toEqual(
    refused(
      2,
      '.eve/access.yaml, line 23: access.bindings.0.roles.0: there is no role "editors"; add',
    ),
  );
  expect(await runCli(['access', 'validate', '--file', OWN_FILE])).toMatchObject(
    says('is valid: 2 roles, 2 groups, 2 bindings.'),
  );
});

it('sync applies a file, and in a script removes things only with --yes', async () => {
  const org = await addOrg(plane.api);
  const { run, json } = accessAs(await org.person('admin'));
  await org.group('extra');
  expect(await run('sync --file', OWN_FILE)).toMatchObject(says('6 changes made.'));
  expect(await json(`plan --org ${org.id} --file`, OWN_FILE)).toMatchObject({
    changes: [],
    undeclared: [{ target: 'extra' }],
  });
  expect(await run('sync --prune --file', OWN_FILE)).toEqual(refused(2, 'Add --yes'));
  expect(await run('sync --prune --yes --file', OWN_FILE)).toMatchObject(
    says('- Remove the group extra.'),
  );
});

it('a role reaches a person through a group, is explained, and is taken away', async () => {
  const org = await addOrg(plane.api);
  const { run, json } = accessAs(await org.person('admin'));
  const person = await org.person();
  const own = accessAs(person);

  await json('roles create reader --permissions orgfs:read,audit:read');
  const change =
    'roles update reader --add-permissions orgfs:write --remove-permissions audit:read';
  expect((await json(change)).permissions).toEqual(['orgfs:read', 'orgfs:write']);
  await json('groups create --slug eng --name Engineering');
  await json(`groups members add eng --user ${person.email}`);
  await json('bind --group eng --role reader --scope-json', JSON.stringify(files('/eng')));

  expect(await own.run('can orgfs:write /eng/a')).toMatchObject(says('ALLOWED: the role reader'));
  expect(await own.run('can orgfs:write /hr')).toMatchObject(says('DENIED', 1));
  expect(await own.run('memberships')).toMatchObject(says('/eng'));
  const question = `explain --permission orgfs:read --resource /hr --user ${person.email}`;
  expect(await run(question)).toMatchObject(says('it is outside the scope'));
  expect(await run('bindings list --group eng')).toMatchObject(says('group eng'));

  expect(await run('unbind --group eng --role reader --project first')).toEqual(
    refused(2, 'is not bound'),
  );
  await json('unbind --group eng --role reader');
  await json(`groups members remove eng --user ${person.email}`);
  expect(await org.state()).toMatchObject([[{}], [{ member_count: 0 }], []]);
});
