import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { Registries } from '../../../../containers/arm/egress/registries.ts';
import { tempFolder } from '../../../support/temp-folder.ts';

function folderWith(files) {
  const folder = tempFolder();
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content, { mode: 0o755 });
  }
  return folder;
}

it('passes on registries and certificates, and no credential', () => {
  const { environment } = new Registries({
    NPM_CONFIG_REGISTRY: 'https://me:p@ss@npm.test/@team/',
    GOPROXY: 'https://a.test,https://token@b.test|direct',
    PIP_INDEX_URL: 'https://pip.test/simple?token=secret',
    UV_INDEX_URL: 'https://me:un/escaped@uv.test',
    SSL_CERT_FILE: '/etc/ca.pem',
    NPM_TOKEN: 'secret',
    CARGO_REGISTRIES_OURS_TOKEN: 'secret',
  });
  expect(environment).toEqual({
    NPM_CONFIG_REGISTRY: 'https://npm.test/@team/',
    GOPROXY: 'https://a.test,https://b.test|direct',
    PIP_INDEX_URL: 'https://pip.test/simple',
    SSL_CERT_FILE: '/etc/ca.pem',
  });
});

it("turns the settings in the arm's HOME into variables, unless one is set", () => {
  const HOME = folderWith({
    '.npmrc': '; ours\r\nregistry = "https://npm.test/"\r\n//npm.test/:_authToken=secret\r\n',
    '.config/pip/pip.conf':
      '[global]\nindex-url: https://me:secret@pip.test/\nproxy = http://me:secret@proxy.test\n' +
      'extra_index_url =\n  https://a.test\n  https://b.test\n',
    '.cargo/config.toml': '[registries.our-own]\nindex = "sparse+https://cargo.test/"\ntoken = "x"',
  });
  expect(new Registries({ HOME }).environment).toEqual({
    npm_config_registry: 'https://npm.test/',
    PIP_INDEX_URL: 'https://pip.test/',
    PIP_EXTRA_INDEX_URL: 'https://a.test https://b.test',
    CARGO_REGISTRIES_OUR_OWN_INDEX: 'sparse+https://cargo.test/',
  });
  const { environment } = new Registries({ HOME, NPM_CONFIG_REGISTRY: 'https://set.test/' });
  expect(environment).not.toHaveProperty('npm_config_registry');
});

it("asks the tools that there are, once, away from the arm's HOME and secrets", async () => {
  const log = join(tempFolder(), 'log');
  const PATH = folderWith({
    npm: `#!/bin/sh\necho "$PWD $SECRET$COREPACK_ENABLE_NETWORK" $HOME/.n* >> ${log}; echo https://npm.test:8443/`,
    yarn: '#!/bin/sh\necho see https://help.test; exit 1',
    go: '#!/bin/sh\necho https://go.test,direct; echo sum.test+key',
    gem: '#!/bin/sh\necho "*** CURRENT SOURCES ***"; echo; echo https://gem.test/',
  });
  const registries = new Registries({
    PATH,
    HOME: folderWith({ '.npmrc': '' }),
    SECRET: 'secret',
    CARGO_REGISTRIES_OURS_INDEX: 'sparse+https://cargo.test/',
  });
  await registries.hosts();
  expect(await registries.hosts()).toEqual([
    'cargo.test',
    'npm.test:8443',
    'go.test',
    'sum.test',
    'gem.test',
  ]);
  expect(readFileSync(log, 'utf8')).toMatch(/^\/ 0 \S+\/\.n\*\n$/);
});

const python = spawnSync('python3', ['-I', '-c', 'import pip, sys; print(sys.executable)'], {
  encoding: 'utf8',
});

it.runIf(python.status === 0)(
  "learns from the real pip where its default index's files are",
  async () => {
    const PATH = folderWith({
      python3: `#!/bin/sh\nPIP_CONFIG_FILE=/dev/null exec ${python.stdout.trim()} "$@"`,
    });
    expect(await new Registries({ PATH }).hosts()).toHaveLength(2);
  },
);
