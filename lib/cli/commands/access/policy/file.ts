import { createInterface } from 'node:readline';
import { CannotRun } from '../../../../domain/errors.ts';
import type { AccessPlan } from '../../../../domain/policy/answers.ts';
import { ACCESS_FILE, AccessFile, LARGEST_FILE_BYTES } from '../../../../domain/policy/file.ts';
import { countsOf } from '../../../../domain/policy/file-checks.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { readFileStart } from '../../../input/read-text.ts';
import { tell } from '../../../terminal/output.ts';
import { counted } from '../../../terminal/text.ts';
import { ORG, targetOf } from './target.ts';
import { planLines } from './views.ts';

const FILE = ['--file <path>', 'the access file', ACCESS_FILE] as const;
const PRUNE = ['--prune', 'also remove what the file does not declare'] as const;

export const fileCommands: CommandGroup = (parent, cli) => {
  parent
    .command('validate')
    .description('check an access file; needs no server')
    .option(...FILE)
    .action(async ({ file }) => {
      const { access } = await readAccessFile(file);
      const { roles, groups, bindings } = countsOf(access);
      const counts = [
        counted(roles, 'role'),
        counted(groups, 'group'),
        counted(bindings, 'binding'),
      ];
      const line = `${file} is valid: ${counts.join(', ')}.`;
      cli.show({ valid: true, roles, groups, bindings, access }, [line]);
    });

  parent
    .command('plan')
    .description('show what a sync would change')
    .option(...FILE)
    .option(...ORG)
    .option(...PRUNE)
    .action(async ({ file, org, prune }) => {
      const json = { ...(await readAccessFile(file)), prune };
      const { access, param } = await targetOf(cli, { org });
      const plan = await (await access.plan.$post({ param, json })).json();
      cli.show(plan, planLines(plan, 'to make'));
    });

  parent
    .command('sync')
    .description('apply an access file with your own rights, all of it or nothing')
    .option(...FILE)
    .option(...ORG)
    .option(...PRUNE)
    .option('--yes', 'do not ask first')
    .action(async ({ file, org, prune, yes }) => {
      const json = { ...(await readAccessFile(file)), prune };
      const { access, param } = await targetOf(cli, { org });
      const plan = yes ? null : await (await access.plan.$post({ param, json })).json();
      if (plan) await requireConsent(plan);
      const answer = await access.sync.$post({ param, json: { ...json, digest: plan?.digest } });
      const done = await answer.json();
      cli.show(done, planLines(done, 'made'));
    });
};

async function readAccessFile(file: string): Promise<AccessFile> {
  const bytes = await readFileStart('file', file, LARGEST_FILE_BYTES);
  if (bytes.length > LARGEST_FILE_BYTES) throw new UsageError(`file: ${file} holds over 1 MB.`);
  const { readYaml } = await import('../../../../domain/input/yaml.ts');
  try {
    return readYaml(file, bytes, AccessFile);
  } catch (error) {
    throw error instanceof CannotRun ? new UsageError(error.message) : error;
  }
}

/** A script can't be asked. It goes ahead, unless something would be removed. */
async function requireConsent(plan: AccessPlan): Promise<void> {
  const isAsked = process.stdin.isTTY
    ? plan.changes.length > 0
    : plan.changes.some(({ action }) => action === 'delete');
  if (!isAsked) return;
  tell(...planLines(plan, 'to make'));
  if (!process.stdin.isTTY) {
    throw new UsageError(
      'This would remove things, and there is no terminal to ask at. Add --yes.',
    );
  }
  if (!/^y(es)?$/i.test(await ask('Make them? [y/N] '))) throw new Error('Nothing was changed.');
}

/** The end of the input is an empty answer. */
async function ask(prompt: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, output: process.stderr, prompt });
  lines.prompt();
  const { value = '' } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  return value.trim();
}
