import { execFile } from 'node:child_process';
import { createWriteStream } from 'node:fs';
import { copyFile, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { SAVED_WORK_REF, type SavedWork } from '../../../domain/attempts/schema.ts';
import { messageOf } from '../../../domain/errors.ts';
import { BranchName } from '../../../domain/repositories/names.ts';
import { orNullOn } from '../../../tools/error-code.ts';
import { download } from '../../api/download.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { attemptNumber, checked, jobId } from '../../input/checked.ts';
import { shellWord } from '../../terminal/shell.ts';

/** git is missing, or says no, or finds no repository. */
const NO_SUCH_COMMIT = ['ENOENT', 1, 128];

const run = promisify(execFile);

export const workCommand: CommandGroup = (jobs, cli) => {
  jobs
    .command('work')
    .description("fetch a job's unpushed work into a new branch of the repository that you are in")
    .argument('<job>', "the job's id", jobId)
    .option('--attempt <number>', 'which one (default: the last that saved any)', attemptNumber)
    .option('--branch <branch>', 'the branch (default: cirrata/work/<job>-<attempt>)', (text) =>
      checked('--branch', BranchName, text),
    )
    .option('--out <file>', 'write a git bundle instead, as it does outside the repository')
    .action(async (job_id, options) => {
      const api = await cli.connect();
      const request = { param: { job_id }, query: { attempt: options.attempt?.toString() } };
      const {
        url,
        diff_url: _,
        ...work
      } = await (await api.jobs[':job_id']['saved-work'].$get(request)).json();
      if (work.is_sealed) {
        throw new Error(
          "This work holds a secret's value, so it is sealed. " +
            `\`cirrata job diff ${job_id}\` prints it as a patch, without the value, and ` +
            `\`cirrata job continue ${job_id}\` can have the value taken out.`,
        );
      }
      const name = `${job_id}-${work.attempt_number}`;
      const branch = options.branch ?? `cirrata/work/${name}`;

      await using cleanUp = new AsyncDisposableStack();
      const folder = await mkdtemp(join(tmpdir(), 'cirrata-bundle-'));
      cleanUp.defer(() => rm(folder, { recursive: true }));
      const bundle = join(folder, 'work.bundle');
      await pipeline(await download(url), createWriteStream(bundle));

      if (options.out === undefined && (await hasCommit(work.base))) {
        await fetchBundle(bundle, branch);
        return cli.show({ ...work, branch }, [
          `The work is on the branch ${branch}. Your working tree is as it was.`,
          `  git diff ${work.base.slice(0, 12)} ${branch}`,
        ]);
      }
      const file = resolve(options.out ?? `${name}.bundle`);
      await copyFile(bundle, file).catch((error: unknown) => {
        throw new UsageError(`--out: ${file} can't be written (${messageOf(error)}).`);
      });
      cli.show({ ...work, file }, bundleAdvice(work, file, branch));
    });
};

async function hasCommit(commit: string): Promise<boolean> {
  const lookUp = run('git', ['cat-file', '-e', `${commit}^{commit}`]);
  return (await orNullOn(NO_SUCH_COMMIT, lookUp)) !== null;
}

/** An agent made the bundle, so its objects are checked. No commit of the branch is ever lost. */
async function fetchBundle(bundle: string, branch: string): Promise<void> {
  const refs = `${SAVED_WORK_REF}:refs/heads/${branch}`;
  try {
    await run('git', ['-c', 'fetch.fsckObjects=true', 'fetch', '--no-tags', bundle, refs]);
  } catch (error) {
    const remedy = 'Name a new branch with --branch, or a file with --out.';
    throw new Error(`git did not fetch into ${branch}. ${remedy}\n${messageOf(error).trim()}`);
  }
}

function bundleAdvice({ base }: SavedWork, file: string, branch: string): string[] {
  return [
    `The work is in the git bundle ${file}. In a clone that has the commit ${base}, run:`,
    `  git fetch ${shellWord(file)} ${SAVED_WORK_REF}:refs/heads/${branch}`,
  ];
}
