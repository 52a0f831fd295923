import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { parseManifest } from '../../../../lib/domain/manifest/parse.ts';
import { parseDevSecrets } from '../../../../lib/domain/secrets/dev-secrets.ts';
import { environmentOf } from '../../../../lib/domain/secrets/provisions.ts';
import { makeSshKey } from '../../../support/git/ssh-keys.ts';
import { landAll, reportSync, saveWork, succeed } from '../../../support/pretend-arm.ts';
import { tempFolder } from '../../../support/temp-folder.ts';
import { refused, useWorkshop } from '../../../support/workshop.ts';

const shop = useWorkshop();

const ref = (name) => `\${${name}}`;
const path = (rest = '') => `/projects/${shop.project.id}/secrets${rest}`;
const set = (key, value, type = undefined) => shop.api.post(path(), { key, value, type });
const eveFolder = () => join(shop.repository.path, '.eve');

function writeDevSecrets(text) {
  mkdirSync(eveFolder(), { recursive: true });
  writeFileSync(join(eveFolder(), 'dev-secrets.yaml'), text);
}
afterEach(() => rmSync(eveFolder(), { recursive: true, force: true }));

async function useManifest(manifest) {
  await shop.api.post(`/projects/${shop.project.id}/sync`);
  const { settings } = parseManifest(Buffer.from(JSON.stringify(manifest)));
  await reportSync(await shop.take(), shop.repository, { settings });
}

async function given(env_overrides = undefined) {
  await shop.add({ env_overrides });
  const claim = await shop.take();
  await succeed(claim);
  return {
    ...claim.brief.provisions,
    environment: environmentOf(claim.brief.provisions, '/files'),
  };
}

async function failure(env_overrides) {
  const job = await shop.add({ env_overrides });
  await shop.cycle();
  return (await shop.api.resultOf(job)).errorMessage;
}

describe("a job's variables", () => {
  it('take secrets and the facts of the project, in one pass, and leave the rest alone', async () => {
    await useManifest({
      'x-eve': { defaults: { env: 'staging', env_overrides: { A: 'x', PORT: 80 } } },
    });
    await set('TRICKY', ref('PROJECT_ID'));
    const { slug } = await shop.api.get(`/orgs/${shop.project.org_id}`);
    const names = ['secret.TRICKY', 'PROJECT_ID', 'ORG_ID', 'ORG_SLUG', 'ENV_NAME', 'OTHER'];

    const { environment } = await given({ A: names.map(ref).join(' ') });

    const values = [
      ref('PROJECT_ID'),
      shop.project.id,
      shop.project.org_id,
      slug,
      'staging',
      ref('OTHER'),
    ];
    expect(environment).toEqual({ A: values.join(' '), PORT: '80' });
  });

  it('hold the path of a secret that is a file, and only what was named', async () => {
    await set('CERT', 'line one\nline two\n', 'file');
    await set('UNNAMED', 'x');

    expect(await given({ CERT_FILE: ref('secret.CERT') })).toMatchObject({
      environment: { CERT_FILE: '/files/CERT' },
      secrets: [{ key: 'CERT', value: 'line one\nline two\n', is_file: true }],
    });
  });

  it('have what the manifest requires, but for credentials that are brokered', async () => {
    const secrets = ['DB', 'MISSING', 'GITHUB_TOKEN', 'BOT', 'PATH'];
    await useManifest({ 'x-eve': { requires: { secrets } } });
    for (const key of ['DB', 'GITHUB_TOKEN', 'PATH']) await set(key, `of-${key}`);
    await set('BOT', 'of-BOT', 'github_token');

    const provisions = await given();

    expect(provisions.environment).toEqual({ DB: 'of-DB' });
    expect(provisions).toMatchObject({
      notices: [expect.stringContaining('MISSING')],
      secrets: [{ key: 'DB' }],
    });
  });

  it.each([
    ['github_token', 'a-token'],
    ['ssh_key', makeSshKey().privateKey],
  ])('never hold a %s, whatever it is called or later said to be', async (type, value) => {
    await set('DEPLOY', value, type);
    await set('DEPLOY', value);

    expect(await failure({ X: ref('secret.DEPLOY') })).toContain('no job is given');
    expect(await shop.api.request('PATCH', path('/DEPLOY'), { type: 'env_var' })).toMatchObject(
      refused(400, 'Send its value too'),
    );
    await shop.api.patch(path('/DEPLOY'), { type: 'env_var', value: 'plain' });
    expect((await given({ X: ref('secret.DEPLOY') })).environment).toEqual({ X: 'plain' });
  });

  it('fail the job with the remedy if ENV_NAME has no value', async () => {
    expect(await failure({ X: ref('ENV_NAME') })).toContain('x-eve.defaults.env');
  });

  it.each([
    { X: ref('COMPONENT_NAME') },
    { X: ref('managed.db.url') },
    { https_proxy: 'x' },
    { X: ref('secret.SSH_KEY') },
  ])('are refused at once as %j', async (env_overrides) => {
    const answer = await shop.api.request('POST', shop.jobsPath(), {
      description: 'x',
      env_overrides,
    });
    expect(answer).toMatchObject(refused(400, 'env_overrides'));
  });
});

describe('.eve/dev-secrets.yaml', () => {
  const FILE = `secrets:
  default: { PIN: 007, DB: from-default, REAL: '${ref('REQUIRE_REAL_SECRET')}' }
  test: { DB: from-test }
  other: { DB: from-other }
`;
  const ALL = { X: ['PIN', 'DB', 'REAL'].map((key) => ref(`secret.${key}`)).join(' ') };

  it("lies over the API's secrets, with the section of the project's environment", async () => {
    await useManifest({ 'x-eve': { defaults: { env: 'test' } } });
    for (const key of ['DB', 'REAL']) await set(key, 'from-api');
    writeDevSecrets(FILE);

    expect((await given(ALL)).environment.X).toBe('007 from-test from-api');
  });

  it('counts for nothing where repositories are not on the machine', async () => {
    await set('DB', 'from-api');
    writeDevSecrets(FILE);
    vi.spyOn(shop.plane.contexts.observatory, 'readLocalFile', 'get').mockReturnValue(null);

    expect((await given({ X: ref('secret.DB') })).environment.X).toBe('from-api');
  });

  it('fails no finished work when it breaks, and verify is told what it lacks', async () => {
    await useManifest({ 'x-eve': { requires: { secrets: ['DB'] } } });
    const job = await shop.add({ git: { land: true } });
    const claim = await shop.take();
    await saveWork(claim);
    await succeed(claim);
    writeDevSecrets('secrets: [');

    const lander = await shop.take();

    expect(lander.brief.provisions.notices).toEqual([expect.stringContaining('dev-secrets.yaml')]);
    await landAll(lander);
    expect(await shop.statesOf(job)).toEqual(['done']);
  });

  it('is not read through a link that leads out of the repository', async () => {
    const outside = join(tempFolder(), 'other.yaml');
    writeFileSync(outside, FILE);
    mkdirSync(eveFolder());
    symlinkSync(outside, join(eveFolder(), 'dev-secrets.yaml'));

    expect(await failure(ALL)).toContain('leads out of the repository');
  });

  it('may not say which model key is used, or where a credential goes', () => {
    const text =
      'secrets: { default: { OPENAI_API_KEY: a, OPENAI_BASE_URL: b, SSH_KNOWN_HOSTS: c } }';
    expect(parseDevSecrets(Buffer.from(text), null)).toEqual({
      values: new Map(),
      ignored: ['OPENAI_API_KEY', 'OPENAI_BASE_URL', 'SSH_KNOWN_HOSTS'],
    });
  });

  it.each([
    ['UTF-16 and CRLF', Buffer.from(`\ufeff${FILE.replaceAll('\n', '\r\n')}`, 'utf16le'), 2],
    ['nothing but a comment', Buffer.from('# Later\n'), 0],
    ['an empty section', Buffer.from('secrets:\n  default:\n'), 0],
  ])('is read with %s', (_name, bytes, count) => {
    expect(parseDevSecrets(bytes, null).values.size).toBe(count);
  });

  it.each([
    ['secrets:\n  DB: hunter2\n', 'line 2'],
    ['secrets:\n  default: {A:hunter2, B: c}\n', 'line 2'],
    ['A hunter2: b\n', 'line 1'],
    ['DB: hunter2\n', 'under `secrets:`'],
    ['secrets:\n  default:\n    DB: "hunter2\n', 'line'],
    ['secrets:\n  default:\n    DB: [hunter2]\n', 'line 3'],
    ['secrets:\n  default:\n    DB: *hunter2\n', 'quotes'],
    ['secrets:\n  default:\n    DB: !hunter2\n', 'quotes'],
    ['secrets:\n  default:\n    DB: |hunter2\n', 'line 3'],
    ['secrets:\n  default:\n    DB: "\\hunter2"\n', 'line 3'],
  ])('is refused without its values if it reads %j', (text, cause) => {
    const read = () => parseDevSecrets(Buffer.from(text), null);
    expect(read).toThrow(cause);
    expect(read).not.toThrow('hunter2');
  });
});

describe('validation', () => {
  const validate = (body) => shop.api.post(path('/validate'), body);
  const MANIFEST = {
    services: { api: { environment: { URL: `db://${ref('secret.DB_PASSWORD')}` } } },
    pipelines: { ci: { steps: [{ run: 'make', requires: { secrets: ['NPM_TOKEN'] } }] } },
    'x-eve': { requires: { secrets: ['MINE', 'DEV'] } },
  };

  it('finds what any part of the manifest names and no scope has, with remedies', async () => {
    await useManifest(MANIFEST);
    await set('DB_PASWORD', 'x');
    await shop.api.post('/users/me/secrets', { key: 'MINE', value: 'x' });
    writeDevSecrets('secrets: { default: { DEV: x } }');

    const { missing, warnings } = await validate();

    expect(missing).toEqual([
      {
        key: 'DB_PASSWORD',
        suggestion: 'DB_PASWORD',
        hints: expect.arrayContaining([
          `cirrata secrets set DB_PASSWORD --project ${shop.project.id}`,
        ]),
      },
      { key: 'NPM_TOKEN', hints: expect.any(Array) },
    ]);
    expect(warnings).toEqual([expect.stringContaining('MINE is set only for you')]);
    expect((await validate({ keys: ['DB_PASWORD'] })).missing).toEqual([]);
  });

  it('takes a manifest that is not committed yet, and says what is wrong with one', async () => {
    const nested = `a: { b: [{ c: '${ref('secret.DEEP')}' }] }`;
    expect((await validate({ manifest_yaml: nested })).checked).toEqual(['DEEP']);
    expect(
      await shop.api.request('POST', path('/validate'), { manifest_yaml: 'a: &a { b: *a }' }),
    ).toMatchObject(refused(400, 'inside its own anchor'));
    expect(
      await shop.api.request('POST', path('/validate'), { manifest_yaml: 'a: [' }),
    ).toMatchObject(refused(400, 'line 1'));
  });
});

describe('ensure and export', () => {
  const keys = ['GITHUB_WEBHOOK_SECRET'];

  it('make the webhook secret once, however many ask at once, and give it out', async () => {
    expect(await shop.api.request('POST', path('/export'), { keys })).toMatchObject(
      refused(404, 'ensure'),
    );

    const answers = await Promise.all(
      [1, 2, 3].map(() => shop.api.post(path('/ensure'), { keys })),
    );

    expect(answers.flatMap(({ created }) => created)).toEqual(keys);
    expect(await shop.api.post(path('/export'), { keys })).toEqual({
      data: [{ key: keys[0], value: expect.stringMatching(/^[0-9a-f]{64}$/) }],
    });
  });

  it("give out no other key, and no wider scope's", async () => {
    await set('DB', 'x');
    await shop.api.post(`/orgs/${shop.project.org_id}/secrets`, { key: keys[0], value: 'x' });

    for (const verb of ['/ensure', '/export']) {
      const answer = await shop.api.request('POST', path(verb), { keys: [...keys, 'DB'] });
      expect(answer).toMatchObject(refused(400, 'only GITHUB_WEBHOOK_SECRET'));
    }
    expect((await shop.api.request('POST', path('/export'), { keys })).status).toBe(404);
  });
});
