import { chmod, copyFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { shellQuote } from '../sandbox/shell-quote.ts';

/** The second is the name that Eve's skills and scripts call. */
const NAMES = ['cirrata', 'eve'];
const RUNNABLE_BY_ALL = 0o755;

/**
 * Fills a folder for the jobs' PATH, once for each arm. The CLI is copied, since it may be
 * installed where no agent can read.
 */
export async function writeCommands(folder: string, cliFile: string, node: string): Promise<void> {
  const cli = join(folder, 'cli.mjs');
  await copyFile(cliFile, cli);
  await chmod(cli, RUNNABLE_BY_ALL);
  // A job's NODE_OPTIONS are meant for its own Node, which may be of another version.
  const script = `#!/bin/sh
unset NODE_OPTIONS
exec ${shellQuote(node)} --no-warnings -- ${shellQuote(cli)} "$@"
`;
  for (const name of NAMES) {
    await writeFile(join(folder, name), script);
    await chmod(join(folder, name), RUNNABLE_BY_ALL);
  }
}
