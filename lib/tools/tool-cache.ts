import { existsSync } from 'node:fs';
import { chmod, lstat, mkdir, readdir, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { hasErrorCode, orNullOn } from './error-code.ts';
import { npmInstall } from './npm.ts';
import { packageOf, type ToolName } from './packages.ts';
import { withStagingFolder } from './staging.ts';

export { installEnvironment } from './npm.ts';

/** Agents run the tools under user ids of their own, and must not be able to change them. */
const RUNNABLE_BY_ALL = 0o755;
const READABLE_BY_ALL = 0o644;
const ANY_EXECUTE_BIT = 0o111;

export function defaultToolsFolder(): string {
  const { CIRRATA_TOOLS_DIR, XDG_CACHE_HOME } = process.env;
  if (CIRRATA_TOOLS_DIR) return resolve(CIRRATA_TOOLS_DIR);
  const isMac = process.platform === 'darwin';
  // Root's home is closed to the agents' user ids.
  if (process.getuid?.() === 0) return isMac ? '/Library/Caches/cirrata' : '/var/cache/cirrata';
  return join(XDG_CACHE_HOME || join(homedir(), isMac ? 'Library/Caches' : '.cache'), 'cirrata');
}

/** The full path of a tool's pinned binary, or null if it is not installed. */
export function findTool(name: ToolName, toolsFolder: string): string | null {
  return executableIn(folderOf(name, toolsFolder), name);
}

/** The full path of a tool's pinned binary, which is installed on first use. */
export async function ensureTool(
  name: ToolName,
  toolsFolder: string,
  onInstall?: (message: string) => void,
): Promise<string> {
  const installed = findTool(name, toolsFolder);
  if (installed) return installed;

  onInstall?.(
    `Installing ${name} ${packageOf(name).version} into ${toolsFolder} (first use only).`,
  );
  try {
    await makeOpenFolder(resolve(toolsFolder));
    await withStagingFolder(folderOf(name, toolsFolder), async (staging) => {
      if (!findTool(name, toolsFolder)) await install(name, staging, folderOf(name, toolsFolder));
    });
  } catch (error) {
    if (!hasErrorCode(error, 'EACCES', 'EPERM', 'EROFS', 'ENOTDIR')) throw error;
    const remedy = 'Set CIRRATA_TOOLS_DIR to a folder that you may write to.';
    throw new Error(`Could not install ${name} into ${toolsFolder}. ${remedy}`, { cause: error });
  }
  return ensureTool(name, toolsFolder);
}

function folderOf(name: ToolName, toolsFolder: string): string {
  return resolve(toolsFolder, `${name}-${packageOf(name).version}-${process.arch}`);
}

function executableIn(folder: string, name: ToolName): string | null {
  const paths = packageOf(name).executables.map((path) => join(folder, 'node_modules', path));
  return paths.find((path) => existsSync(path)) ?? null;
}

async function install(name: ToolName, staging: string, destination: string): Promise<void> {
  const { name: packageName, version } = packageOf(name);
  await npmInstall(`${packageName}@${version}`, staging);
  // The binary is an optional dependency, and npm succeeds when one of those fails.
  if (!executableIn(staging, name)) {
    throw new Error(
      `npm installed ${packageName}@${version} without its binary for ${process.platform} on ` +
        `${process.arch}. Check the network and the free disk space, then try again.`,
    );
  }
  await openToAll(staging);
  // A cache cleaner may have taken the binary and left its folders.
  if (!executableIn(destination, name)) await rm(destination, { recursive: true, force: true });
  await orNullOn(['ENOTEMPTY', 'EEXIST'], rename(staging, destination));
}

/** Like `mkdir -p`, but the umask has no say in the folders that it makes. */
export async function makeOpenFolder(folder: string): Promise<void> {
  if (existsSync(folder)) return;
  await makeOpenFolder(dirname(folder));
  await mkdir(folder, { recursive: true });
  await chmod(folder, RUNNABLE_BY_ALL);
}

async function openToAll(path: string): Promise<void> {
  const stats = await lstat(path);
  if (stats.isSymbolicLink()) return;
  await chmod(path, stats.mode & ANY_EXECUTE_BIT ? RUNNABLE_BY_ALL : READABLE_BY_ALL);
  if (!stats.isDirectory()) return;
  for (const name of await readdir(path)) await openToAll(join(path, name));
}
