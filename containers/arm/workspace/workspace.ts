import { existsSync } from 'node:fs';
import { readFile, rename, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import { orNullOn } from '../../../lib/tools/error-code.ts';
import type { Checkout, Mirror } from '../git/mirror.ts';
import { Sandbox } from '../sandbox/sandbox.ts';
import { Safe, SafeContents } from '../secrets/safe.ts';
import type { WorkFolder, WorkFolders } from './work-folders.ts';

/** Held back while an agent works, so that its changes can be saved whatever fills the disk. */
export const RESERVE_BYTES = 8 * 1024 * 1024;

/** All that another arm needs to save a workspace's work, should this one be killed. */
const Ownership = z.object({
  token: z.string(),
  base: z.string(),
  is_session: z.boolean(),
  safe: SafeContents.default(null),
});
export type Ownership = z.infer<typeof Ownership>;

/** A checkout in a sandbox, and beside it the supervisor's own files about it. */
export class Workspace {
  readonly folder: WorkFolder;
  readonly sandbox: Sandbox;
  readonly bundleFile: string;
  /** For whatever else is on its way to or from the bucket. */
  readonly transferFile: string;
  /** Set with its ownership. */
  safe = new Safe(null);
  readonly #ownershipFile: string;
  readonly #reserveFile: string;

  private constructor(folder: WorkFolder, sandbox: Sandbox) {
    this.folder = folder;
    this.sandbox = sandbox;
    this.bundleFile = join(folder.path, 'work.bundle');
    this.transferFile = join(folder.path, 'transfer');
    this.#ownershipFile = join(folder.path, 'ownership.json');
    this.#reserveFile = join(folder.path, 'reserve');
  }

  /** The supervisor checks out while the folder is still closed, and only then hands it over. */
  static async checkOut(folders: WorkFolders, mirror: Mirror, start: Checkout): Promise<Workspace> {
    const folder = await folders.create('work');
    let workspace: Workspace | undefined;
    try {
      workspace = new Workspace(folder, await Sandbox.create(join(folder.path, 'sandbox')));
      await mirror.checkOut(workspace.sandbox.workspace, start);
      await workspace.sandbox.handOver();
      return workspace;
    } catch (error) {
      await (workspace ? workspace.wipe() : folder.remove());
      throw error;
    }
  }

  /** Null for a folder that holds no sandbox. */
  static async reopen(folder: WorkFolder): Promise<Workspace | null> {
    const sandbox = join(folder.path, 'sandbox');
    if (!existsSync(sandbox)) return null;
    const workspace = new Workspace(folder, await Sandbox.reopen(sandbox));
    workspace.safe = new Safe((await workspace.ownership())?.safe ?? null);
    return workspace;
  }

  async recordOwnership(ownership: Ownership): Promise<void> {
    this.safe = new Safe(ownership.safe);
    await writeFile(this.#reserveFile, Buffer.alloc(RESERVE_BYTES), { mode: 0o600 });
    const draft = `${this.#ownershipFile}.new`;
    await writeFile(draft, JSON.stringify(ownership), { mode: 0o600 });
    await rename(draft, this.#ownershipFile);
  }

  /** Null if no agent has run here, or its work is safe already. */
  async ownership(): Promise<Ownership | null> {
    const text = await orNullOn(['ENOENT'], readFile(this.#ownershipFile, 'utf8'));
    return text === null ? null : Ownership.parse(JSON.parse(text));
  }

  /** Says that nothing here is left to save. */
  async releaseOwnership(): Promise<void> {
    await rm(this.#ownershipFile, { force: true });
  }

  /** False once room has had to be made here. */
  hasReserve(): boolean {
    return existsSync(this.#reserveFile);
  }

  async giveUpReserve(): Promise<void> {
    await rm(this.#reserveFile, { force: true });
  }

  async removeTransfers(): Promise<void> {
    for (const file of [this.bundleFile, this.transferFile]) await rm(file, { force: true });
  }

  async wipe(): Promise<void> {
    // First, or a wipe that is cut short would be saved as work that deletes every file.
    await this.releaseOwnership();
    await this.sandbox.wipe();
    await this.folder.remove();
  }
}
