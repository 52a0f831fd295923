import { chmod, copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { shellQuote } from '../sandbox/shell-quote.ts';
import { nodeForAgents } from './node-for-agents.ts';

/** The second is the name that Eve's skills and scripts call. */
const NAMES = ['cirrata', 'eve'];
const RUNNABLE_BY_ALL = 0o755;

interface Sources {
  /** The bundle of the CLI. It is copied, since it may be installed where no agent can read. */
  cliFile: string;
  node: string;
  toolsFolder: string;
}

/** An arm's folder for its jobs' PATH. */
export class JobCommands {
  readonly folder: string;
  readonly #sources: Sources;
  #isFilled = false;

  constructor(folder: string, sources: Sources) {
    this.folder = folder;
    this.#sources = sources;
  }

  /** For the first job, and not at the start: an arm on a full disk must still come up to save work. */
  async fillOnce(): Promise<void> {
    if (this.#isFilled) return;
    const { cliFile, node, toolsFolder } = this.#sources;
    const cli = join(this.folder, 'cli.mjs');
    await copyFile(cliFile, cli);
    await chmod(cli, RUNNABLE_BY_ALL);
    const script = launcher(await nodeForAgents(node, toolsFolder), cli);
    for (const name of NAMES) {
      await writeFile(join(this.folder, name), script);
      await chmod(join(this.folder, name), RUNNABLE_BY_ALL);
    }
    this.#isFilled = true;
  }
}

/** A job's NODE_OPTIONS are meant for its own Node, which may be of another version. */
function launcher(node: string, cli: string): string {
  return `#!/bin/sh
unset NODE_OPTIONS
exec ${shellQuote(node)} --no-warnings -- ${shellQuote(cli)} "$@"
`;
}
