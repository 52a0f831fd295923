import { chmodSync, readFileSync, statSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { newShell } from '../../support/cli-in-process.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { makeSshKey } from '../../support/git/ssh-keys.ts';
import { addPerson, addPrincipal, newEmail } from '../../support/people.ts';
import { createRepository } from '../../support/repository.ts';
import { jsonOf, refused } from './fixtures.ts';

const repository = createRepository();
let plane;
let admin;
beforeAll(async () => {
  plane = await startControlPlane();
  admin = plane.api;
});
afterAll(() => plane.stop());

const words = (line) => line.split(' ');
function shellOf(variables) {
  const shell = newShell(variables);
  return {
    ...shell,
    run: (line, options) => shell.cli(words(line), options),
    json: (line, options) => jsonOf(shell, words(line), options),
    profiles: () => JSON.parse(readFileSync(shell.profileFile, 'utf8')).profiles,
  };
}

/** A shell with a profile for each of these, the last one active. */
async function signedIn(...people) {
  const shell = shellOf();
  for (const [index, { url, token }] of people.entries()) {
    await shell.json(`profile set p${index} --api-url ${url}`, { input: token });
  }
  return shell;
}

async function newTeam() {
  const project = await admin.addProject(repository.path);
  const org = await admin.get(`/orgs/${project.org_id}`);
  const owner = await addPerson(admin, org, 'owner');
  return { org, project, owner, shell: await signedIn(owner) };
}

const works = async (token) =>
  (await plane.as(token).request('GET', '/auth/token/verify')).status === 200;

test('a slug names its org though another has it as its name, and one can leave that', async () => {
  const { org, owner, shell } = await newTeam();
  const other = await admin.post('/orgs', { name: org.slug });
  await admin.post(`/orgs/${other.id}/members`, { email: owner.email, role: 'member' });

  expect(await shell.json(`org show ${org.slug}`)).toMatchObject({ id: org.id });
  await shell.json(`org leave ${other.slug}`);
  expect((await shell.json('org list')).data).toMatchObject([{ id: org.id }]);
});

test("an org ends a member's minted tokens, and an administrator all of theirs", async () => {
  const { org, owner, shell } = await newTeam();
  const email = newEmail();
  const { access_token } = await owner.post('/auth/mint', { email, org_id: org.id });

  await shell.json(`org members revoke-tokens ${email}`);
  await (await signedIn(admin)).json(`admin users sign-out ${owner.email}`);

  expect([await works(access_token), await works(owner.token)]).toEqual([false, false]);
});

describe('profiles', () => {
  test('a sign-in under a new name goes to the active address, and keeps that profile', async () => {
    const [shell, email] = [await signedIn(admin), newEmail()];

    await shell.json(`auth bootstrap --email ${email} --ssh-key ${makeSshKey().file} --profile me`);

    expect(shell.profiles()).toMatchObject([
      { token: admin.token },
      { name: 'me', url: admin.url },
    ]);
    expect(await shell.json('auth whoami')).toMatchObject({ email, is_admin: true });
  });

  test('CIRRATA_PROFILE picks one for a command, and leaves the active one alone', async () => {
    const { owner } = await newTeam();
    const shell = await signedIn(owner, admin);
    const env = { CIRRATA_PROFILE: 'p0' };
    expect(await shell.json('auth status', { env })).toMatchObject({
      profile: 'p0',
      email: owner.email,
    });
    await shell.json('profile set p0', { env, input: owner.token });
    expect(await shell.json('profile show')).toMatchObject({ name: 'p1', active: true });
    expect(await shell.run('status', { env: { CIRRATA_PROFILE: 'typo' } })).toEqual(
      refused(2, 'CIRRATA_PROFILE: there is no profile "typo"'),
    );
  });

  test('one that is created has only an address, and never replaces another', async () => {
    const shell = shellOf();
    await shell.json(`profile create team --api-url ${admin.url}`);
    expect(await shell.json('profile show')).toMatchObject({ name: 'team', has_token: false });
    expect((await shell.run('status')).stderr).toContain('not signed in');
    const again = await shell.run(`profile create team --api-url ${admin.url}`);
    expect(again).toEqual(refused(2, 'a profile has it'));
    expect(await shell.run('profile set other')).toEqual(refused(2, '--api-url: is needed'));
  });

  test('a token with no permission at all can be saved', async () => {
    const principal = await addPrincipal(admin, (await newTeam()).org);
    const { stdout } = await (await signedIn(principal)).run('auth whoami');
    expect(stdout).toContain(`the service account ${principal.id}`);
  });

  test('a file that others could read is closed by the next command that reads it', async () => {
    const shell = await signedIn(admin);
    chmodSync(shell.profileFile, 0o644);
    expect((await shell.run('auth token')).stderr).toContain('It now has mode 600');
    expect(statSync(shell.profileFile).mode & 0o777).toBe(0o600);
  });
});

describe('auth', () => {
  test('whoami and permissions show the roles, and token prints nothing else', async () => {
    const { project } = await newTeam();
    const guest = await addPerson(admin, project);
    const shell = await signedIn(guest);
    expect((await shell.run('auth whoami')).stdout).toContain('member of the project sample');
    const { held, roles } = await shell.json('auth permissions --project sample');
    expect(held).toEqual(roles.member);
    expect(await shell.run('auth token')).toEqual({
      code: 0,
      stdout: `${guest.token}\n`,
      stderr: '',
    });
  });

  test('mint prints only a token, which has the role and the days asked for', async () => {
    const { shell, project } = await newTeam();
    const mint = `auth mint --email ${newEmail()} --project sample --role admin --ttl`;
    const caller = await plane.as((await shell.run(`${mint} 30`)).stdout.trim()).get('/auth/me');
    expect(caller.project_memberships).toMatchObject([{ project_id: project.id, role: 'admin' }]);
    expect(Math.round((caller.expires_at - Date.now() / 1000) / 86_400)).toBe(30);
    expect(await shell.run(`${mint} 91`)).toEqual(refused(2, '--ttl: must be'));
  });

  test('logout ends one token and keeps the address, and --all ends the others', async () => {
    const { org, owner, shell } = await newTeam();
    const mint = async () =>
      (await admin.post('/auth/mint', { email: owner.email, org_id: org.id })).access_token;
    const [second, third] = [await mint(), await mint()];

    expect(await shell.json('auth logout')).toMatchObject({ ended: true, profiles: ['p0'] });
    expect(shell.profiles()).toEqual([{ name: 'p0', url: admin.url, token: null }]);
    expect([await works(owner.token), await works(second)]).toEqual([false, true]);

    await shell.json('auth logout --all', { env: { CIRRATA_TOKEN: second } });
    expect(await works(third)).toBe(false);
  });

  test('a token that has ended is named as the cause, and logout forgets it', async () => {
    const { owner, shell } = await newTeam();
    await owner.post('/auth/logout');
    expect(await shell.run('status')).toEqual(refused(1, 'It came from the saved profile'));
    expect(await shell.run('status', { env: { CIRRATA_TOKEN: 'x' } })).toEqual(
      refused(1, 'It came from CIRRATA_TOKEN'),
    );
    expect(await shell.run('auth logout --all')).toEqual(refused(2, 'no longer works'));
    expect(await shell.json('auth logout')).toMatchObject({ ended: false, profiles: ['p0'] });
  });

  test("logout says how to get the administrator's key back", async () => {
    const shell = await signedIn(admin);
    expect(await shell.run('auth logout --all')).toEqual(refused(2, 'admin rotate-key'));
    const { code, stderr } = await shell.run('auth logout --json');
    expect([code, stderr]).toEqual([0, expect.stringMatching(/auth login --aws.*cirrata up/)]);
    expect(shell.profiles()).toMatchObject([{ token: null }]);
  });

  test("a service account's tokens are made, listed and revoked", async () => {
    const { shell } = await newTeam();
    const made = await shell.run(
      'auth create-service-account --name ci --scopes jobs:read --ttl 2',
    );
    const first = made.stdout.trim();
    const second = await shell.json('auth create-service-token --name CI');
    const { data } = await shell.json('auth list-service-tokens --name ci');
    expect(data).toMatchObject([{ scopes: ['jobs:read'] }, { id: second.token_id, scopes: [] }]);
    expect(Math.round((Date.parse(data[0].expires_at) - Date.now()) / 3_600_000)).toBe(2);

    await shell.json(`auth revoke-service-token ${second.token_id} --name ci`);
    expect([await works(first), await works(second.access_token)]).toEqual([true, false]);
    await shell.json(`auth revoke-service-account --name ${second.principal_id}`);
    expect(await works(first)).toBe(false);
    expect(await shell.run('auth list-service-tokens --name ci')).toEqual(refused(2, '--name: '));
  });

  test('scopes that are wrong, or beyond the caller, leave no account behind', async () => {
    const shell = await signedIn(await addPerson(admin, (await newTeam()).org, 'admin'));
    const create = 'auth create-service-account --name ci --scopes';
    expect(await shell.run(`${create} jobs:fly`)).toEqual(refused(2, '"jobs:fly": is not a perm'));
    expect(await shell.run(`${create} orgs:delete`)).toEqual(refused(1, "can't grant"));
    expect(await shell.json('auth list-service-accounts')).toEqual({ data: [] });
  });
});

describe('orgs and projects', () => {
  test.each(['org', 'project'])('%s members are added, changed and removed', async (noun) => {
    const { shell } = await newTeam();
    const email = newEmail();
    const { user_id, role } = await shell.json(`${noun} members add ${email}`);
    expect(role).toBe('member');
    await shell.json(`${noun} members add ${user_id} --role admin`);
    expect((await shell.json(`${noun} members add ${email}`)).role).toBe('admin');
    expect((await shell.run(`${noun} members`)).stdout).toMatch(new RegExp(`${email} +admin`));

    await shell.json(`${noun} members remove ${email.toUpperCase()}`);
    expect(await shell.run(`${noun} members remove ${email}`)).toEqual(refused(2, 'not a member'));
  });

  test("an org's members are searched, and its projects' can be removed from it", async () => {
    const { org, project, owner, shell } = await newTeam();
    const guest = await addPerson(admin, project);
    const found = await shell.json(`org members search ${owner.email.slice(0, 8)} --org ${org.id}`);
    expect(found.data).toMatchObject([{ user_id: owner.id }]);
    await shell.json(`org members remove ${guest.email}`);
    expect(await shell.json('project members --project sample')).toEqual({ data: [] });
  });

  test('deleting says what goes, and with no terminal needs --yes', async () => {
    const { org, shell } = await newTeam();
    expect((await shell.json('org update --name Renamed')).name).toBe('Renamed');
    expect(await shell.run('project delete sample')).toEqual(refused(2, 'stops its jobs'));
    expect(await shell.run(`org delete ${org.id}`)).toEqual(refused(2, 'its 1 project (sample)'));

    await shell.json('project delete sample --yes');
    expect(await shell.json('project list')).toEqual({ data: [] });
    await shell.json('org delete renamed --yes');
    expect(await shell.json('org list')).toEqual({ data: [] });
  });

  test('a member who is refused is told what to do instead', async () => {
    const shell = await signedIn(await addPerson(admin, (await newTeam()).org));
    expect(await shell.run('secrets set KEY value')).toEqual(refused(2, 'Name a scope'));
    expect(await shell.run('brain pause')).toEqual(refused(1, 'Name one of yours with --project'));
    expect(await shell.run('project delete sample')).toEqual(refused(1, 'projects:delete'));
    expect(await shell.run('admin users')).toEqual(refused(1, '`cirrata auth status`'));
  });

  test('the audit log is narrowed to an org, and to a person by their address', async () => {
    const { org, project, owner, shell } = await newTeam();
    const guest = await addPerson(admin, project);
    const job = await guest.addJob(project, 'true');
    const ofGuest = await shell.json(`activity --actor ${guest.email}`);
    expect(ofGuest.data).toMatchObject([{ job_id: job.id, actor: guest.id }]);
    expect(await shell.run(`activity --actor ${newEmail()}`)).toEqual(refused(2, 'nobody'));

    const { data } = await (await signedIn(admin)).json(`activity --org ${org.id} --type access`);
    expect(new Set(data.map(({ target }) => target))).toEqual(new Set([owner.id, guest.id]));
  });
});

describe('admin', () => {
  test('a user is shown, made an administrator, and made an ordinary user again', async () => {
    const { owner, shell: theirs } = await newTeam();
    const shell = await signedIn(admin);
    await shell.json(`admin users grant-admin ${owner.email}`);
    expect((await theirs.run('admin users')).stdout).toMatch(new RegExp(`${owner.email} +yes`));
    await shell.json(`admin users revoke-admin ${owner.id}`);
    const { stdout } = await shell.run(`admin users show ${owner.email}`);
    expect(stdout).toMatch(/Administrator +no\nRoles +owner of the org/);
  });

  test('tokens outlive a rotation with grace, and not one that is at once', async () => {
    const { owner } = await newTeam();
    const shell = await signedIn(admin);
    const { data } = await shell.json('admin signing-keys rotate --grace-hours 2');
    expect(Math.round((Date.parse(data[1].retires_at) - Date.now()) / 3_600_000)).toBe(2);
    expect(await shell.run('admin signing-keys rotate --now')).toEqual(refused(2, 'Add --yes'));
    expect(await works(owner.token)).toBe(true);

    await shell.json('admin signing-keys rotate --now --yes');
    expect(await works(owner.token)).toBe(false);
    expect((await shell.json('admin signing-keys')).data).toMatchObject([{ retires_at: null }]);
  });

  test("the new administrator's key goes to each profile that had the old, or is printed", async () => {
    const { owner } = await newTeam();
    await admin.patch(`/users/${owner.id}`, { is_admin: true });
    const [shell, colleague] = [await signedIn(admin, owner), await signedIn(admin)];
    expect(await shell.run('admin rotate-key')).toEqual(refused(2, 'Add --yes'));

    const { stdout } = await shell.run('admin rotate-key --yes');
    const [key, own] = shell.profiles().map(({ token }) => token);
    expect([await works(key), await works(admin.token), own]).toEqual([true, false, owner.token]);
    expect(stdout).toBe('The profile p0 has the new key.\n');
    expect(await colleague.run('status')).toEqual(refused(1, 'auth login --aws'));

    const unsaved = shellOf({ CIRRATA_URL: admin.url, CIRRATA_TOKEN: key });
    admin = plane.as((await unsaved.run('admin rotate-key --yes')).stdout.trim());
    expect((await admin.get('/auth/me')).is_admin).toBe(true);
  });
});
