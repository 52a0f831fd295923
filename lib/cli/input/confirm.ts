import { createInterface } from 'node:readline';
import { Option } from '@commander-js/extra-typings';
import { UsageError } from '../errors.ts';
import { tell } from '../terminal/output.ts';

export const YES = new Option('--yes', 'do not ask first');

/** Says what is about to happen, and returns only if `--yes` or a person at a terminal agrees. */
export async function confirm(yes: boolean | undefined, consequences: string): Promise<void> {
  if (yes) return;
  if (!process.stdin.isTTY) throw new UsageError(`${consequences} Add --yes to go ahead.`);
  tell(consequences);
  if (!/^y(es)?$/i.test(await ask('Go ahead? [y/N] '))) {
    throw new Error('Cancelled. Nothing was changed.');
  }
}

/** Ctrl-C and Ctrl-D give an empty answer. */
async function ask(prompt: string): Promise<string> {
  using terminal = createInterface({ input: process.stdin, output: process.stderr, prompt });
  terminal.prompt();
  for await (const line of terminal) return line.trim();
  return '';
}
