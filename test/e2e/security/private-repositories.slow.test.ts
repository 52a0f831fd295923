import { execFile } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { parseSshAddress } from '../../../lib/domain/repositories/ssh/address.ts';
import { bundle, PROJECT_ROOT } from '../../../lib/stack/bundling.ts';
import { LOOPBACK, openRemote } from '../../containers/arm/git/open-remote.ts';
import { makeCertificate } from '../../support/git/certificate.ts';
import { serveGit } from '../../support/git/git-server.ts';
import { makeSshKey } from '../../support/git/ssh-keys.ts';
import { hasSshd, serveOverSsh } from '../../support/git/ssh-server.ts';
import { createRepository } from '../../support/repository.ts';
import { startCirrata } from '../../support/running-cirrata.ts';
import { tempFolder } from '../../support/temp-folder.ts';

const TOKEN = 'ghp_0123456789abcdefghij';
const PUSH = { git: { branch: 'seen', commit: 'auto', push: 'required' } };
const trusted = makeCertificate('trusted');

let cirrata;
beforeAll(async () => {
  cirrata = await startCirrata({ env: { NODE_EXTRA_CA_CERTS: trusted.file } });
});
afterAll(() => cirrata.stop());

async function projectOn(server, secrets) {
  onTestFinished(server.stop);
  const project = await cirrata.addProject(server.url);
  for (const secret of secrets) await cirrata.post(`/projects/${project.id}/secrets`, secret);
  return project;
}

describe('a private repository over HTTPS', () => {
  async function served(tls) {
    const repository = createRepository();
    const server = await serveGit(repository, { accepts: (given) => given === TOKEN, tls });
    const project = await projectOn(server, [
      { key: 'GITHUB_BASE_URL', value: server.origin },
      { key: 'GITHUB_TOKEN', value: TOKEN },
    ]);
    return { repository, server, project };
  }

  it('is pushed to if NODE_EXTRA_CA_CERTS vouches for its certificate', async () => {
    const { repository, project } = await served(trusted);

    const result = await cirrata.runJob(project, 'echo done > seen.txt', PUSH);

    expect(result).toMatchObject({ status: 'succeeded' });
    expect(repository.read('seen', 'seen.txt')).toBe('done\n');
  });

  it('is sent nothing if its certificate is not trusted', async () => {
    const { server, project } = await served(makeCertificate('stranger'));

    const result = await cirrata.runJob(project, 'true');

    expect(result).toMatchObject({ status: 'failed' });
    expect(result.errorMessage).toContain('certificate');
    // The brain's refusal came before any arm was started.
    await expect(openRemote({ repo_url: server.url })).rejects.toThrow('certificate');
    expect(server.passwords).toEqual([]);
  });
});

describe.runIf(hasSshd)('a private repository over SSH', () => {
  const projectWith = (server, knownHosts) =>
    projectOn(server, [
      { key: 'SSH_KNOWN_HOSTS', value: knownHosts },
      { key: 'SSH_KEY', type: 'ssh_key', value: server.privateKey },
    ]);

  it('is fetched and pushed with a key that the job never has', async () => {
    const repository = createRepository();
    const server = await serveOverSsh(repository);
    const project = await projectWith(server, server.knownHosts);
    // Counts, as the key itself would be redacted. The brackets keep the script from finding itself.
    const search = `
      env | grep -c 'PRIVATE KE[Y]' > seen.txt
      grep -rls 'OPENSSH PRIVATE KE[Y]' .. "$HOME" | wc -l >> seen.txt`;

    const result = await cirrata.runJob(project, `set +e; ${search}; true`, PUSH);

    expect(result).toMatchObject({ status: 'succeeded' });
    expect(repository.read('seen', 'seen.txt')).toBe('0\n0\n');
    expect((await cirrata.get(`/projects/${project.id}`)).branch).toBe('main');
    expect((await cirrata.statusOf(project)).error).toBeNull();
  });

  it('fails its job with the remedy if its host key is wrong', async () => {
    const server = await serveOverSsh(createRepository());
    const project = await projectWith(server, server.knownAs(makeSshKey()));

    const { status, errorMessage } = await cirrata.runJob(project, 'true');

    expect(status).toBe('failed');
    expect(errorMessage).toContain(server.fingerprint);
    expect(errorMessage).toMatch(/has changed.*cirrata secrets set SSH_KNOWN_HOSTS/);
    expect(server.wasAskedToLogIn()).toBe(false);
  });

  it("is listed by a bundle made as a Lambda's is, with no package at hand", async () => {
    const server = await serveOverSsh(createRepository());
    onTestFinished(server.stop);
    const cwd = tempFolder();
    bundle({ list: 'lib/domain/repositories/ssh/list-refs.ts' }, cwd);
    const script = `
      const { listRefsOverSsh } = await import('./list.mjs');
      console.log((await listRefsOverSsh(...JSON.parse(process.env.INPUT))).defaultBranch);`;
    const env = { INPUT: JSON.stringify([parseSshAddress(server.url), server, LOOPBACK]) };
    writeFileSync(join(cwd, 'main.mjs'), script);

    const printed = await promisify(execFile)(process.execPath, ['main.mjs'], { cwd, env });

    expect(printed).toEqual({ stdout: 'main\n', stderr: '' });
    expect(readFileSync(join(PROJECT_ROOT, 'dist', 'arm.mjs')).includes('ssh2/lib')).toBe(false);
  });
});
