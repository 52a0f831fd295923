import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { IS_ROOT, readySandbox, scratchFolder, shell } from './fixtures.ts';

vi.mock('node:child_process', async (original) => {
  const real = await original();
  return { ...real, spawn: vi.fn(real.spawn) };
});

async function sharedFolder(mode = 0o1777) {
  const folder = await scratchFolder();
  await chmod(folder, mode);
  return folder;
}

it('gives added variables to later processes, unless they have their own', async () => {
  const sandbox = await readySandbox();
  sandbox.extendEnvironment({ FIRST: '1', SECOND: '2' });
  sandbox.extendEnvironment({ THIRD: '3' });
  expect((await shell(sandbox, 'echo $FIRST$SECOND$THIRD', { SECOND: 'b' })).stdout).toBe('1b3');
});

describe.runIf(IS_ROOT && process.platform === 'linux')('wiping a sandbox', () => {
  it('removes what its user left in shared folders, however closed, deep or oddly named', async () => {
    const [sandbox, folder] = [await readySandbox(), await sharedFolder(0o1733)];
    const { stdout, code } = await shell(
      sandbox,
      `set -e; mktemp -p /tmp; mktemp -dp /var/tmp; mktemp -p /dev/shm; cd ${folder}
       touch -- -rf $'a\\n\\xff'; mkfifo pipe; mkdir -p a/b/c; touch a/b/c/d; chmod 0 a/b/c a/b a
       name=$(printf %0200d 0); for level in {1..25}; do mkdir $name; cd $name; done
       touch file; chmod 0 .`,
    );
    expect(code).toBe(0);
    await sandbox.wipe();
    expect(stdout.split('\n').filter(existsSync)).toEqual([]);
    expect(await readdir(folder)).toEqual([]);
  });

  it("leaves other users' files, also behind its links and inside its folders", async () => {
    const [sandbox, other] = [await readySandbox(), await readySandbox()];
    const folder = await sharedFolder(0o777);
    await mkdir(join(folder, 'kept'));
    await chmod(join(folder, 'kept'), 0o777);
    await writeFile(join(folder, 'kept/file'), 'kept');
    await shell(sandbox, `cd ${folder}; ln -s kept link; mkdir -m 777 open; touch open/mine`);
    await shell(other, `cd ${folder}; touch theirs open/theirs`);
    await sandbox.wipe();
    const left = await readdir(folder, { recursive: true });
    expect(left.toSorted()).toEqual(['kept', 'kept/file', 'open', 'open/theirs', 'theirs']);
  });

  it("removes its user's System V objects, and no other's", async () => {
    const [sandbox, other] = [await readySandbox(), await readySandbox()];
    const make = async (owner) => (await shell(owner, 'ipcmk -M 64 -S 1 -Q >&2; id -u')).stdout;
    const [mine, theirs] = [await make(sandbox), await make(other)];
    await sandbox.wipe();
    for (const table of ['shm', 'sem', 'msg']) {
      const text = await readFile(`/proc/sysvipc/${table}`, 'utf8');
      expect(text).not.toMatch(new RegExp(`( +${mine}){4} `));
      expect(text).toMatch(new RegExp(`( +${theirs}){4} `));
    }
  });

  it('starts no remover when nothing was left', async () => {
    const sandbox = await readySandbox();
    spawn.mockClear();
    await sandbox.wipe();
    expect(spawn).not.toHaveBeenCalled();
  });
});
