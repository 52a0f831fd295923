import { constants, existsSync } from 'node:fs';
import { chmod, copyFile, rename, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { orNullOn } from '../../../lib/tools/error-code.ts';
import { withStagingFolder } from '../../../lib/tools/staging.ts';
import { makeOpenFolder } from '../../../lib/tools/tool-cache.ts';

const RUNNABLE_BY_ALL = 0o755;
const OTHERS_MAY_RUN = 0o001;

/**
 * This Node, at a path where an agent's user id can run it. One that is closed to them, as under
 * root's home, is copied into the tool cache, once for the machine.
 */
export async function nodeForAgents(node: string, toolsFolder: string): Promise<string> {
  if (process.getuid?.() !== 0 || (await isOpenToAll(node))) return node;
  const folder = resolve(toolsFolder, `node-for-agents-${process.versions.node}-${process.arch}`);
  const copy = join(folder, 'node');
  if (existsSync(copy)) return copy;
  await makeOpenFolder(dirname(folder));
  await withStagingFolder(folder, async (staging) => {
    if (existsSync(copy)) return;
    await copyFile(node, join(staging, 'node'), constants.COPYFILE_FICLONE);
    for (const path of [staging, join(staging, 'node')]) await chmod(path, RUNNABLE_BY_ALL);
    await orNullOn(['ENOTEMPTY', 'EEXIST'], rename(staging, folder));
  });
  return copy;
}

async function isOpenToAll(path: string): Promise<boolean> {
  if (((await stat(path)).mode & OTHERS_MAY_RUN) === 0) return false;
  return dirname(path) === path || (await isOpenToAll(dirname(path)));
}
