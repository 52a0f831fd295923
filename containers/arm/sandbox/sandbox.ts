import { type ChildProcessWithoutNullStreams, spawn } from 'node:child_process';
import { chmod, chown, lstat, mkdir, mkdtemp, readdir, realpath } from 'node:fs/promises';
import { delimiter, join } from 'node:path';
import { orNullOn } from '../../../lib/tools/error-code.ts';
import { baseEnvironment } from './base-environment.ts';
import { endAll, freezeAll, type SandboxProcesses, thawAll } from './end-processes.ts';
import { type Files, giveTree, removeTree, writeFiles } from './file-tree.ts';
import { establishIdentity, type Identity } from './identity.ts';
import { removeLeftovers } from './leftovers.ts';
import { MarkedProcesses } from './marked-processes.ts';
import { releaseUserId } from './user-ids.ts';
import { UserProcesses } from './user-processes.ts';

const OWNER_ONLY = 0o700;
/** The agent's group may enter but not write, so it can neither swap nor expose what is inside. */
const OWNER_AND_AGENT = 0o750;

/** The agent's group may add files too, but the sticky bit keeps it from replacing the owner's. */
const SHARED_WITH_AGENT = 0o1770;
const READABLE_BY_AGENT = 0o640;

const MARKER_VARIABLE = 'CIRRATA_SANDBOX';

/** The folders, user id and processes of one attempt. */
export class Sandbox {
  /** With links resolved, as the agent's processes see it. */
  readonly folder: string;
  readonly workspace: string;
  readonly home: string;
  readonly tmp: string;
  readonly hasOwnUser: boolean;
  readonly #identity: Identity;
  readonly #processes: SandboxProcesses;
  readonly #extraEnvironment: Record<string, string> = {};
  #signalling: Promise<void> = Promise.resolve();
  #isFrozen = false;
  #isWiped = false;

  private constructor(folder: string, identity: Identity) {
    this.folder = folder;
    this.workspace = join(folder, 'workspace');
    this.home = join(folder, 'home');
    this.tmp = join(folder, 'tmp');
    this.hasOwnUser = identity.userId !== null;
    this.#identity = identity;
    this.#processes =
      identity.userId === null
        ? new MarkedProcesses(`${MARKER_VARIABLE}=${identity.token}`, join(folder, 'started'))
        : new UserProcesses(identity.userId);
  }

  /** Makes `folder`, which must not exist. Its parent must let other users pass. */
  static async create(folder: string): Promise<Sandbox> {
    await mkdir(folder, OWNER_ONLY);
    return Sandbox.reopen(folder);
  }

  /** Takes over a sandbox that a killed arm left, and makes whatever of it is missing. */
  static async reopen(folder: string): Promise<Sandbox> {
    await orNullOn(['EEXIST'], mkdir(folder, OWNER_ONLY));
    if (!(await lstat(folder)).isDirectory()) {
      throw new Error(`${folder} is a file or a link, not a sandbox. Move it away.`);
    }
    const realFolder = await realpath(folder);
    const sandbox = new Sandbox(realFolder, await establishIdentity(realFolder));
    await sandbox.#furnish();
    return sandbox;
  }

  /** Whom its processes run as. */
  get userId(): number {
    return this.#identity.userId ?? process.getuid?.() ?? 0;
  }

  /** Makes the workspace the agent's. Until then it is the supervisor's, and closed. */
  async handOver(): Promise<void> {
    await this.#give(this.workspace);
  }

  /**
   * Gives the agent a new folder outside its workspace, holding `files` by name. Being new, it has
   * no link that the agent could have laid for us to write through.
   */
  async provide(files: Files): Promise<string> {
    const folder = await this.#newFolder(files);
    await this.#give(folder);
    return folder;
  }

  /**
   * Like `provide`, but an agent with a user id of its own can't change, move or remove the sealed
   * files. They may be worked out from the folder's path.
   */
  async provideSealed(
    sealed: Files | ((folder: string) => Files),
    agentsOwn: Files = {},
  ): Promise<string> {
    const folder = await this.#newFolder(agentsOwn);
    const { userId } = this.#identity;
    for (const name of await readdir(folder)) await this.#give(join(folder, name));
    const files = typeof sealed === 'function' ? sealed(folder) : sealed;
    await writeFiles(folder, files);
    if (userId === null) return folder;
    for (const name of Object.keys(files)) {
      await chown(join(folder, name), 0, userId);
      await chmod(join(folder, name), READABLE_BY_AGENT);
    }
    await chown(folder, 0, userId);
    await chmod(folder, SHARED_WITH_AGENT);
    return folder;
  }

  /** Adds to the environment of every process that is spawned from now on. */
  extendEnvironment(variables: Record<string, string>): void {
    Object.assign(this.#extraEnvironment, variables);
  }

  putFirstOnPath(folder: string): void {
    const { PATH } = { ...baseEnvironment(this.home, this.tmp), ...this.#extraEnvironment };
    this.extendEnvironment({ PATH: [folder, PATH].join(delimiter) });
  }

  /** Starts a process as the agent, in a process group of its own. */
  spawn(
    command: string,
    args: string[],
    environment: Record<string, string> = {},
    cwd: string = this.workspace,
  ): ChildProcessWithoutNullStreams {
    if (this.#isWiped)
      throw new Error(`The sandbox ${this.folder} is wiped: nothing can run in it.`);
    const { userId, token } = this.#identity;
    const base = { ...baseEnvironment(this.home, this.tmp), ...this.#extraEnvironment };
    const child = spawn(...this.#processes.commandLine(command, args), {
      cwd,
      env: { ...base, ...environment, [MARKER_VARIABLE]: token },
      detached: true,
      // Given either, Node also drops the supplementary groups.
      uid: userId ?? undefined,
      gid: userId ?? undefined,
    });
    this.#processes.adopt(child);
    return child;
  }

  /** Ends every process of this sandbox, detached, suspended and stubborn ones too. */
  endProcesses(): Promise<void> {
    return this.#inTurn(endAll);
  }

  /** What `setFrozen` was last told. */
  get isFrozen(): boolean {
    return this.#isFrozen;
  }

  /** Suspends every process of this sandbox, or lets them go on. One spawned later runs. */
  setFrozen(isFrozen: boolean): Promise<void> {
    this.#isFrozen = isFrozen;
    return this.#inTurn(isFrozen ? freezeAll : thawAll);
  }

  async wipe(): Promise<void> {
    if (this.#isWiped) return;
    await this.endProcesses();
    const { userId, token } = this.#identity;
    // While the folder stands, an arm that takes over after a crash does this again.
    if (userId !== null) await this.#inTurn(() => removeLeftovers(userId));
    await removeTree(this.folder);
    this.#isWiped = true;
    if (userId !== null) await releaseUserId(userId, token);
  }

  /** In turn, or each call would take the other's signalling process for the agent's. */
  #inTurn(signalAll: (processes: SandboxProcesses) => Promise<void>): Promise<void> {
    const signal = async (): Promise<void> => {
      // After a wipe the user id may be another sandbox's.
      if (!this.#isWiped) await signalAll(this.#processes);
    };
    this.#signalling = this.#signalling.then(signal, signal);
    return this.#signalling;
  }

  async #furnish(): Promise<void> {
    for (const part of [this.workspace, this.home, this.tmp]) {
      await orNullOn(['EEXIST'], mkdir(part, OWNER_ONLY));
    }
    const { userId } = this.#identity;
    if (userId === null) return;
    await this.#give(this.home);
    await this.#give(this.tmp);
    // If the sandbox had to take a new user id, a workspace that was handed over follows it.
    if ((await lstat(this.workspace)).uid !== 0) await this.handOver();
    await chown(this.folder, 0, userId);
    await chmod(this.folder, OWNER_AND_AGENT);
  }

  async #newFolder(files: Files): Promise<string> {
    const folder = await mkdtemp(join(this.folder, 'files-'));
    await writeFiles(folder, files);
    return folder;
  }

  async #give(folder: string): Promise<void> {
    if (this.#identity.userId !== null) await giveTree(folder, this.#identity.userId);
  }
}
