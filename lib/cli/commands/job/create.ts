import { Option } from '@commander-js/extra-typings';
import { HarnessName, HarnessOptions } from '../../../domain/harnesses/catalog.ts';
import { GitPolicy } from '../../../domain/jobs/git-policy.ts';
import { Hints } from '../../../domain/jobs/hints.ts';
import { CreateJob, Description } from '../../../domain/jobs/requests.ts';
import { IssueType } from '../../../domain/jobs/schema.ts';
import { createJob } from '../../api/create-job.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import { waitForJob } from '../../api/job-stream.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { checked, choice, jobId, numberFrom, secondsFrom } from '../../input/checked.ts';
import { readStandardInput, readTextFile } from '../../input/read-text.ts';
import { tell } from '../../terminal/output.ts';
import {
  addLabels,
  CLASSIFICATION,
  DEFER_UNTIL,
  deferralOf,
  HINTS,
  IDEMPOTENCY_KEY,
  idempotencyHeader,
  ifAnySet,
  limitsOf,
  MAX_COST,
  MAX_TOKENS,
  PERMISSION,
  REVIEW,
  WORKSPACE_KEY,
  WORKSPACE_MODE,
  workspaceOf,
} from './flags.ts';
import { showLiveLog } from './logs.ts';
import { showResult } from './outcome.ts';

const PHASES = CreateJob.shape.phase.unwrap().options;
const EFFORTS = HarnessOptions.shape.reasoning_effort.unwrap().options;
const WORKER_TYPES = Hints.shape.worker_type.unwrap().options;
const REF_POLICIES = GitPolicy.shape.ref_policy.unwrap().options;
const BRANCH_POLICIES = GitPolicy.shape.create_branch.unwrap().options;
const COMMIT_POLICIES = GitPolicy.shape.commit.unwrap().options;
const PUSH_POLICIES = GitPolicy.shape.push.unwrap().options;

export const createCommand: CommandGroup = (jobs, cli) => {
  jobs
    .command('create')
    .description('create a job, and print its id')
    .argument('[description]', 'what to do (default, or with -: standard input)')
    .option('--description <text>', 'the same, as a flag')
    .option('--file <file>', 'read the description from a file')
    .option('--project <project>', PROJECT_HELP)
    .option('--title <title>', "its title (default: the description's first line)")
    .option('--priority <0-4>', '0 runs first (default: 2)', numberFrom('--priority', 0, 4))
    .option('--labels <a,b>', 'labels; may be repeated', addLabels)
    .option('--assignee <name>', 'whose it is')
    .addOption(choice('--type <type>', 'the kind of work', IssueType.options))
    .option('--parent <job>', 'the job that it is a child of', jobId)
    .addOption(IDEMPOTENCY_KEY)
    .addOption(new Option('--follow', 'print its log until it ends').conflicts('wait'))
    .option('--wait', 'print its result once it ends')
    .optionsGroup('When it runs:')
    .addOption(choice('--phase <phase>', 'only a ready job runs', PHASES))
    .option('--after <job>', 'only once this job has succeeded; may be repeated', addJob)
    .addOption(DEFER_UNTIL)
    .optionsGroup('How it runs:')
    .addOption(CLASSIFICATION)
    .addOption(choice('--harness <name>', 'script runs it with bash', HarnessName.options))
    .option('--model <model>', "the model (default: the harness's own)")
    .addOption(choice('--reasoning <effort>', 'how hard the model thinks', EFFORTS))
    .addOption(PERMISSION)
    .option('--timeout <time>', 'how long it may run (default: 2h)', secondsFrom('--timeout'))
    .addOption(MAX_COST)
    .addOption(MAX_TOKENS)
    .addOption(choice('--worker-type <type>', 'the kind of arm', WORKER_TYPES))
    .addOption(HINTS)
    .option('--env-override <KEY=VALUE>', 'a variable; may be repeated', addOverride)
    .addOption(WORKSPACE_MODE)
    .addOption(WORKSPACE_KEY)
    .optionsGroup('What becomes of its work:')
    .addOption(REVIEW)
    .option('--land', 'verify it, and merge it onto the landing branch')
    .option('--no-land', "don't, although the manifest's defaults say so")
    .option('--git-ref <ref>', 'the branch, tag or commit to start from')
    .addOption(choice('--git-ref-policy <policy>', 'how that is chosen', REF_POLICIES))
    .option('--git-branch <branch>', 'the branch to work on')
    .addOption(choice('--git-create-branch <when>', 'when that is made', BRANCH_POLICIES))
    .addOption(choice('--git-commit <policy>', 'manual unless given', COMMIT_POLICIES))
    .option('--git-commit-message <text>', 'the message of an automatic commit')
    .addOption(choice('--git-push <policy>', 'never unless given', PUSH_POLICIES))
    .action(async (argument, options) => {
      const description = await readDescription([argument, options.description], options.file);
      const api = await cli.connect();
      const project = await findProject(api, options.project);
      const { title, priority, labels, assignee, phase, harness, model, reasoning } = options;
      const request = {
        param: { project_id: project.id },
        header: idempotencyHeader(options.idempotencyKey),
        json: {
          ...{ description, title, priority, labels, assignee, phase, harness },
          issue_type: options.type,
          parent_id: options.parent,
          classification: options.classification,
          review_required: options.review,
          defer_until: deferralOf(options.deferUntil),
          workspace: workspaceOf(options),
          harness_options: ifAnySet({ model, reasoning_effort: reasoning }),
          hints: {
            ...options.hints,
            ...ifAnySet({
              ...limitsOf(options),
              permission_policy: options.permission,
              worker_type: options.workerType,
            }),
          },
          env_overrides: options.envOverride,
          git: ifAnySet({
            land: options.land,
            ref: options.gitRef,
            ref_policy: options.gitRefPolicy,
            branch: options.gitBranch,
            create_branch: options.gitCreateBranch,
            commit: options.gitCommit,
            commit_message: options.gitCommitMessage,
            push: options.gitPush,
          }),
        },
      };
      const job = await createJob(api, request, options.after ?? []);
      if (!options.follow && !options.wait) return cli.show(job, [job.id]);
      tell(`Created ${job.id}. It goes on if you stop waiting.`);
      if (options.follow) await showLiveLog(cli, api, job.id, false);
      else showResult(cli, await waitForJob(api, job.id));
    });
};

async function readDescription(
  texts: (string | undefined)[],
  file: string | undefined,
): Promise<string> {
  const [source, second] = [...texts, file].filter((given) => given !== undefined);
  if (second !== undefined) throw new UsageError('description: is given twice. Give it one way.');
  if (source === undefined && process.stdin.isTTY) {
    throw new UsageError('description: is required, as an argument, with --file or from a pipe');
  }
  // Checked here, since the API's refusal would be put down to --description.
  if (source === undefined || source === '-') {
    const name = 'the piped description';
    return checked(name, Description, await readStandardInput(name));
  }
  if (file === undefined) return source;
  return checked('--file', Description, await readTextFile('--file', file));
}

function addJob(text: string, earlier: string[] = []): string[] {
  return [...earlier, jobId(text)];
}

function addOverride(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = text.indexOf('=');
  if (equals < 1) throw new UsageError('--env-override: must be of the form KEY=VALUE');
  return { ...earlier, [text.slice(0, equals)]: text.slice(equals + 1) };
}
