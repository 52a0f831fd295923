import { lstatSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { MANIFEST_PATH } from '../../../domain/manifest/schema.ts';
import { PLAN_PATH } from '../../../domain/plan-files/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { findInRepository } from '../../input/repository.ts';

const MANIFEST = `# Cirrata reads this from each new head of the project's branch.
# \`cirrata manifest validate\` checks it, and \`cirrata manifest schema\` prints a schema for editors.
schema: eve/compose/v2

x-cirrata:
  max_arms: 4 # this project's jobs at once
  land: { branch: cirrata/main } # where verified work lands
  # verify: npm ci && npm test # must pass on the merged result before it lands

x-eve:
  defaults:
    hints:
      max_cost: { currency: usd, amount: 5 } # a job that has spent this waits for you

pipelines:
  check: # \`cirrata pipeline run check\`
    # trigger:
    #   github: { event: push, branch: main }
    steps:
      - name: last-commit
        run: git log -1
`;

const PLAN = `# Plan

Once this file is committed, each open box becomes a job, and spends on a model.
\`cirrata plan check ${PLAN_PATH}\` shows what would run. Boxes in a comment are no tasks.

## Phase 1

<!--
- [ ] Add a --verbose flag
- [ ] Describe the flag in the README (after: Add a --verbose flag)
-->
`;

export const initCommand: CommandGroup = (parent, cli) => {
  parent
    .command('init')
    .description('write a starting manifest and plan; overwrites nothing, and starts no job')
    .argument('[folder]', 'default: the top of this repository')
    .action((given) => {
      const folder = given ?? dirname(findInRepository('.git') ?? '.git');
      if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
        throw new UsageError(`${folder} is not a folder. Name the top of a repository.`);
      }
      const [created, kept]: [string[], string[]] = [[], []];
      for (const [name, text] of Object.entries({ [MANIFEST_PATH]: MANIFEST, [PLAN_PATH]: PLAN })) {
        const path = relative('.', resolve(join(folder, name)));
        (writeIfMissing(path, text) ? created : kept).push(path);
      }
      cli.show({ created, kept }, [
        ...created.map((path) => `Wrote ${path}.`),
        ...kept.map((path) => `${path} is there already, and stays as it is.`),
        ...(created.length > 0 ? ['Set x-cirrata.verify, write your tasks, and commit.'] : []),
      ]);
    });
};

function writeIfMissing(path: string, text: string): boolean {
  mkdirSync(dirname(path), { recursive: true });
  if (lstatSync(path, { throwIfNoEntry: false })) return false;
  writeFileSync(path, text, { flag: 'wx' });
  return true;
}
