import type { ApiClient } from '../../../client/api-client.ts';
import type { Job } from '../../../domain/jobs/view.ts';
import { whyNotStarted } from '../../api/approval-notice.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import { changeJob } from '../../api/jobs.ts';
import { allJobs, oldestFirst } from '../../api/pages.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { jobId } from '../../input/checked.ts';
import { tell } from '../../terminal/output.ts';

const PAUSING = [
  { verb: 'pause', description: 'suspend a job, or keep it from starting', done: 'is paused' },
  { verb: 'resume', description: 'let a job go on that is paused or backing off', done: 'goes on' },
] as const;

export const steeringCommands: CommandGroup = (jobs, cli) => {
  jobs
    .command('cancel')
    .description('stop a job; what it has done so far is saved')
    .argument('<job>', "the job's id", jobId)
    .option('--reason <text>', 'why, for the record')
    .action(async (job_id, { reason }) => {
      const changes = { phase: 'cancelled', close_reason: reason } as const;
      const job = await changeJob(await cli.connect(), job_id, changes);
      cli.show(job, [`${job.id} is cancelled.`]);
    });

  for (const { verb, description, done } of PAUSING) {
    jobs
      .command(verb)
      .description(description)
      .argument('<job>', "the job's id", jobId)
      .action(async (job_id) => {
        const api = await cli.connect();
        const job = await (await api.jobs[':job_id'][verb].$post({ param: { job_id } })).json();
        cli.show(job, [(await whyNotStarted(api, job)) ?? `${job_id} ${done}.`]);
      });
  }

  jobs
    .command('prompt')
    .description("tell a job's agent something")
    .argument('<job>', "the job's id", jobId)
    .argument('<text>', 'what to tell it')
    .action(async (job_id, prompt) => {
      const route = (await cli.connect()).jobs[':job_id'].prompt;
      const job = await (await route.$post({ param: { job_id }, json: { prompt } })).json();
      const when = job.phase === 'active' ? 'after its next tool call' : 'when it starts';
      cli.show(job, [`The agent of ${job_id} hears it ${when}.`]);
    });

  jobs
    .command('retry')
    .description('run a failed or cancelled job again')
    .argument('[job]', "the job's id", jobId)
    .option('--failed', 'every failed job of a project')
    .option('--project <project>', `with --failed: ${PROJECT_HELP}`)
    .action(async (id, { failed = false, project }) => {
      if (failed === (id !== undefined)) throw new UsageError("Give a job's id, or else --failed.");
      const api = await cli.connect();
      if (id !== undefined) return cli.show(await makeReady(api, id), [readyLine(id)]);

      const project_id = (await findProject(api, project)).id;
      const all = await allJobs(api, { project_id, failure_disposition: 'failed' });
      // An old run may deploy an old commit.
      const failures = all.filter(({ run_id }) => run_id === null);
      if (failures.length < all.length)
        tell('Runs that have failed are left for `cirrata pipeline retry`.');
      const retried: Job[] = [];
      // One at a time, since jobs run in the order in which they became ready.
      for (const job of failures.toSorted(oldestFirst)) retried.push(await makeReady(api, job.id));
      const lines = retried.map((job) => readyLine(job.id));
      cli.show({ jobs: retried }, lines.length > 0 ? lines : ['No job has failed.']);
    });
};

function makeReady(api: ApiClient, id: string): Promise<Job> {
  return changeJob(api, id, { phase: 'ready' });
}

function readyLine(id: string): string {
  return `${id} is ready to run again.`;
}
