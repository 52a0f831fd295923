import { Phase } from '../../../domain/jobs/schema.ts';
import { changeJob } from '../../api/jobs.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { choice, jobId, numberFrom, secondsFrom } from '../../input/checked.ts';
import { stateLine } from '../../views/jobs.ts';
import {
  addLabels,
  CLASSIFICATION,
  DEFER_UNTIL,
  deferralOf,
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

export const updateCommand: CommandGroup = (jobs, cli) => {
  jobs
    .command('update')
    .description('change a job')
    .argument('<job>', "the job's id", jobId)
    .option('--title <title>', 'its title')
    .option('--priority <0-4>', '0 runs first', numberFrom('--priority', 0, 4))
    .addOption(choice('--phase <phase>', 'only a ready job runs', Phase.options))
    .option('--labels <a,b>', "all its labels; '' leaves none", addLabels)
    .option('--assignee <name>', "whose it is; '' is nobody's")
    .addOption(DEFER_UNTIL)
    .addOption(REVIEW)
    .addOption(MAX_COST)
    .addOption(MAX_TOKENS)
    .optionsGroup('While it is not running:')
    .option(
      '--timeout <time>',
      'how long it may run; one that timed out goes on',
      secondsFrom('--timeout'),
    )
    .option('--description <text>', 'what to do')
    .addOption(CLASSIFICATION)
    .addOption(PERMISSION)
    .addOption(WORKSPACE_MODE)
    .addOption(WORKSPACE_KEY)
    .action(async (id, options) => {
      if (Object.keys(options).length === 0) {
        throw new UsageError('Say what to change. `cirrata job update --help` lists the flags.');
      }
      const { title, priority, phase, labels, assignee, description, classification } = options;
      const job = await changeJob(await cli.connect(), id, {
        ...{ title, priority, phase, labels, description, classification },
        assignee: assignee === '' ? null : assignee,
        defer_until: deferralOf(options.deferUntil),
        review_required: options.review,
        workspace: workspaceOf(options),
        hints: ifAnySet({ ...limitsOf(options), permission_policy: options.permission }),
      });
      cli.show(job, [stateLine(job)]);
    });
};
