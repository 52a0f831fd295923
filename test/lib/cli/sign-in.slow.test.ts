import { execFileSync, spawn } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { npubEncode, nsecEncode } from 'nostr-tools/nip19';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { addOrg } from '../../functions/observatory/fixtures.ts';
import { startControlPlane } from '../../support/control-plane.ts';
import { makeSshKey } from '../../support/git/ssh-keys.ts';
import { eventually } from '../../support/http-api.ts';
import { nostrHolder, startGitHubKeys } from '../../support/key-holders.ts';
import { newEmail } from '../../support/people.ts';
import { runCli } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';

let plane;
let api;
let org;
let admin;

beforeAll(async () => {
  plane = await startControlPlane();
  ({ api } = plane);
  org = await addOrg(api);
  admin = machine({}, { CIRRATA_URL: api.url, CIRRATA_TOKEN: api.token });
});
afterAll(() => plane.stop());

/** A home of its own, with these keys in ~/.ssh. Commands are split at spaces. */
function machine(keys = {}, env = {}) {
  const home = tempFolder();
  mkdirSync(join(home, '.ssh'));
  for (const [name, { file }] of Object.entries(keys)) {
    for (const half of ['', '.pub']) copyFileSync(file + half, join(home, '.ssh', name + half));
  }
  const run = (command, options = {}) => runCli(command.split(' '), { home, env, ...options });
  async function succeed(command, options) {
    const { code, stdout, stderr } = await run(command, options);
    expect(code, stderr).toBe(0);
    return stdout;
  }
  const json = async (command, options) => JSON.parse(await succeed(`${command} --json`, options));
  return { run, succeed, json, profileFile: join(home, '.config', 'cirrata', 'profile.json') };
}

const login = () => `auth login --api-url ${api.url}`;
const advisedCommand = (output) => /cirrata (auth .*)/.exec(output)[1];

async function registered(key) {
  const email = newEmail();
  await api.post('/auth/identities', { email, public_key: key.publicKey });
  return email;
}

describe('auth bootstrap', () => {
  it("saves the new administrator's token, and asks for the key again to recover", async () => {
    const [email, laptop] = [newEmail(), machine({ id_ed25519: makeSshKey() })];
    expect(await admin.json('auth bootstrap --status')).toMatchObject({ completed: false });
    await laptop.succeed(`profile set --api-url ${api.url}`, { input: api.token });
    const first = await laptop.json(`auth bootstrap --email ${email}`);
    expect(first).toMatchObject({ email, is_admin: true, profile: 'default' });
    expect(readFileSync(laptop.profileFile, 'utf8')).not.toContain(api.token);

    const fresh = makeSshKey();
    rmSync(`${fresh.file}.pub`);
    const recover = `auth bootstrap --email ${email} --ssh-key ${fresh.file}`;
    const refused = await laptop.run(recover, { input: 'wrong' });
    expect(refused).toMatchObject({
      code: 1,
      stderr: "cirrata: token: must be the deployment's administrator's key.\n",
    });
    expect((await laptop.json(recover, { input: api.token })).user_id).toBe(first.user_id);
  });
});

describe('auth login', () => {
  it('tries the usual keys in turn, and keeps the token where only the user reads it', async () => {
    const key = makeSshKey('-t rsa -b 2048');
    const email = await registered(key);
    const laptop = machine({ id_ed25519: makeSshKey(), id_rsa: key });
    const shown = await laptop.succeed(`${login()} --email ${email} --ttl 30 --profile work`);
    expect(shown).toContain(`Signed in to ${api.url} as ${email}.`);
    const [{ name, token }] = JSON.parse(readFileSync(laptop.profileFile, 'utf8')).profiles;
    const { expires_at } = await plane.as(token).get('/auth/me');
    expect([name, Math.round((expires_at - Date.now() / 1000) / 86_400)]).toEqual(['work', 30]);
    expect(shown).not.toContain(token);
    expect(statSync(laptop.profileFile).mode & 0o777).toBe(0o600);
  });

  it("lets ssh-keygen ask for a key's passphrase, and says so if it is wrong", async () => {
    const key = makeSshKey('-t ecdsa -a 1', 'open sesame');
    const email = await registered(key);
    const answering = (passphrase) => {
      const SSH_ASKPASS = join(tempFolder(), 'askpass');
      writeFileSync(SSH_ASKPASS, `#!/bin/sh\necho '${passphrase}'\n`, { mode: 0o755 });
      return machine({}, { SSH_ASKPASS, SSH_ASKPASS_REQUIRE: 'force' });
    };
    const command = `${login()} --ssh-key ${key.file}`;
    expect((await answering('open sesame').json(command)).email).toBe(email);
    expect(await answering('wrong').run(command)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('incorrect passphrase'),
    });
  });

  it('signs with a key that only ssh-agent has', async () => {
    const key = makeSshKey();
    const email = await registered(key);
    const env = { PATH: process.env.PATH, SSH_AUTH_SOCK: join(tempFolder(), 'agent') };
    const agent = spawn('ssh-agent', ['-D', '-a', env.SSH_AUTH_SOCK], { env, stdio: 'ignore' });
    onTestFinished(() => agent.kill());
    await eventually(() => execFileSync('ssh-add', ['-q', key.file], { env, stdio: 'pipe' }));
    rmSync(key.file);
    expect((await machine({}, env).json(login())).email).toBe(email);
  });

  it('says why each key was refused, and saves nothing', async () => {
    const key = makeSshKey();
    const laptop = machine({ id_ed25519: key });
    const { code, stderr } = await laptop.run(`${login()} --email a@example.com`);
    expect(stderr).toContain(
      `id_ed25519: The key ${key.fingerprint} does not sign in as a@example.com`,
    );
    expect([code, existsSync(laptop.profileFile)]).toEqual([1, false]);
    const withoutOpenSsh = await laptop.run(login(), { env: { PATH: tempFolder() } });
    expect(withoutOpenSsh).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('Install OpenSSH'),
    });
  });

  it.each([
    ['--ttl 1', 'ssh-keygen -t ed25519'],
    ['--ssh-key missing', 'there is no file missing'],
    ['--browser --nostr', 'cannot be used with'],
    ['--stack Other', 'it needs --aws'],
    ['--nostr', 'must be nsec1'],
  ])('takes %s with no key for wrong usage', async (flags, words) => {
    const { code, stderr } = await machine().run(`${login()} ${flags}`, { input: 'nsec1secret' });
    expect([code, stderr]).toEqual([2, expect.stringContaining(words)]);
    expect(stderr).not.toContain('nsec1secret');
  });
});

describe('admin invite', () => {
  it('prints the command that lets an address in, whose user then manages their keys', async () => {
    const [email, laptop, other] = [
      newEmail(),
      machine({ id_ed25519: makeSshKey() }),
      makeSshKey(),
    ];
    const shown = await admin.succeed(
      `admin invite --org ${org.slug} --email ${email} --role admin`,
    );
    expect(await laptop.json(advisedCommand(shown))).toMatchObject({
      email,
      memberships: [{ org_id: org.id, role: 'admin' }],
    });

    const gitHub = await startGitHubKeys(api, { someone: [other.publicKey] });
    const [{ id }] = (await laptop.json('auth keys add --github someone')).data;
    await gitHub.stop();
    await laptop.succeed(`auth keys remove ${id}`);
    await laptop.succeed(`auth keys add --ssh-key ${other.file} --label Desk`);
    const listed = await laptop.succeed('auth keys list');
    expect(listed).toContain(`${other.fingerprint}  Desk`);
    expect(listed).not.toContain(id);
  });

  it('lets a Nostr key in, whose secret comes from standard input', async () => {
    const key = nostrHolder();
    const shown = await admin.succeed(
      `admin invite --org ${org.id} --nostr ${npubEncode(key.publicKey)}`,
    );
    const signedIn = await machine().json(advisedCommand(shown), {
      input: `${nsecEncode(key.secret)}\n`,
    });
    expect(signedIn.memberships).toMatchObject([{ org_id: org.id, role: 'member' }]);
  });

  it('is listed until it is revoked', async () => {
    const key = makeSshKey();
    const { id } = await admin.json(`admin invite --org ${org.id} --ssh-key ${key.file}.pub`);
    expect(await admin.succeed(`admin invites --org ${org.id}`)).toContain(
      `${id}  ${key.fingerprint}`,
    );
    await admin.succeed(`admin invites revoke ${id} --org ${org.id}`);
    expect(JSON.stringify(await api.get(`/orgs/${org.id}/invites`))).not.toContain(id);
  });
});

describe('auth request-access', () => {
  it('waits for the approval, and then prints the command that signs in', async () => {
    const [email, laptop] = [newEmail(), machine({ id_ecdsa: makeSshKey('-t ecdsa') })];
    const waiting = laptop.succeed(
      `auth request-access --api-url ${api.url} --org Mine --email ${email} --wait`,
    );
    await eventually(async () =>
      expect((await api.get('/admin/access-requests')).data).toHaveLength(1),
    );
    const [{ id }] = (await admin.json('admin access-requests list')).data;
    await admin.succeed(`admin access-requests approve ${id}`);
    expect(await laptop.succeed(advisedCommand(await waiting))).toContain('Mine (owner)');
  });

  it('fails with the reason once the request that it waits for is rejected', async () => {
    const laptop = machine();
    const shown = await laptop.succeed(
      `auth request-access --api-url ${api.url} --org Theirs --nostr-pubkey ${nostrHolder().publicKey}`,
    );
    await admin.succeed(
      `admin access-requests reject ${/areq_\w+/.exec(shown)[0]} --reason Unknown`,
    );
    expect(await laptop.run(`${advisedCommand(shown)} --wait`)).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('Unknown'),
    });
  });
});
