import { DEFAULT_POLICY, PermissionPolicy } from '../../domain/guard/schema.ts';
import {
  DEFAULT_SETTINGS,
  LARGEST_MANIFEST_BYTES,
  MANIFEST_PATH,
  type Settings,
} from '../../domain/manifest/schema.ts';
import type { CommandGroup } from '../cli.ts';
import { UsageError } from '../errors.ts';
import { choice } from '../input/checked.ts';
import { readFileStart, readStandardInput } from '../input/read-text.ts';
import { findInRepository } from '../input/repository.ts';
import { shellWord } from '../terminal/shell.ts';
import { fields, table } from '../terminal/table.ts';

/** Made up, and laid out like an arm's. */
const SANDBOX = '/var/lib/cirrata/job/sandbox';
const WORKSPACE = `${SANDBOX}/workspace`;
const OPERATOR = /^(?:\|[|&]?|&&?|;|\d?(?:>>?|<|<<<)|&>>?|\d?>&\d?)$/;
/** A word that was quoted to keep the caller's shell from expanding it, such as '~' or '$HOME/*'. */
const EXPANDS = /^(?:[\w@%+=:,./~*?-]|\$\w|\$\{\w+\})+$/;

export const guardCommands: CommandGroup = (parent, cli) => {
  const guard = parent.command('guard').description("try out the guard on agents' commands");

  guard
    .command('check')
    .description('judge a command as if it ran in a workspace; runs nothing, and needs no server')
    .argument('[command...]', 'after --: a command line, or its words; else standard input')
    .addOption(choice('--policy <policy>', 'the permission policy', PermissionPolicy.options))
    .option(
      '--manifest <file>',
      `has the project's rules (default: the repository's ${MANIFEST_PATH})`,
    )
    .action(async (words, options) => {
      const command = await commandFrom(words);
      const settings = await settingsFrom(options.manifest);
      const { judge } = await import('../../domain/guard/judge.ts');
      const judgement = judge(
        { command, cwd: WORKSPACE, edits: [], url: null },
        {
          workspace: WORKSPACE,
          home: `${SANDBOX}/home`,
          tmp: `${SANDBOX}/tmp`,
          policy: options.policy ?? settings.permission_policy ?? DEFAULT_POLICY,
          settings: settings.guard,
          protectedBranches: [settings.land_branch],
          secretVariables: settings.required_secrets,
          isScript: false,
          followLinks: (path) => path,
        },
      );
      const { action, rule, reason } = judgement;
      cli.show(judgement, fields({ Action: action, Rule: rule, Reason: reason }));
    });

  guard
    .command('rules')
    .description('list the built-in rules')
    .action(async () => {
      const { RULES } = await import('../../domain/guard/rules/table.ts');
      const rules = Object.entries(RULES).map(([name, rule]) => ({ name, ...rule }));
      const rows = rules.map(({ name, action, reason }) => [name, action, reason]);
      cli.show({ data: rules }, table(['RULE', 'ACTION', 'REASON'], rows));
    });
};

async function commandFrom(words: string[]): Promise<string> {
  const readsInput = words.length === 0 && !process.stdin.isTTY;
  const command = readsInput ? await readStandardInput('command') : commandLine(words);
  if (command.trim() !== '') return command;
  throw new UsageError('Give a command after --, or on standard input.');
}

function commandLine(words: string[]): string {
  if (words.length === 1) return words.join('');
  let isInExec = false;
  const written = words.map((word) => {
    // find's own semicolon is an argument.
    const endsExec = isInExec && word === ';';
    isInExec = /^-(?:exec|ok)(?:dir)?$/.test(word) || (isInExec && word !== ';' && word !== '+');
    if ((OPERATOR.test(word) && !endsExec) || EXPANDS.test(word)) return word;
    return shellWord(word);
  });
  return written.join(' ');
}

async function settingsFrom(file: string | undefined): Promise<Settings> {
  const path = file ?? findInRepository(MANIFEST_PATH);
  if (path === null) return DEFAULT_SETTINGS;
  const { parseManifest } = await import('../../domain/manifest/parse.ts');
  const bytes = await readFileStart('--manifest', path, LARGEST_MANIFEST_BYTES);
  if (bytes.length > LARGEST_MANIFEST_BYTES) {
    throw new UsageError(`--manifest: ${path} holds over 1 MB.`);
  }
  return parseManifest(bytes, path).settings;
}
