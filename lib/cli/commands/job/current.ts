import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { jobId } from '../../input/checked.ts';
import { table } from '../../terminal/table.ts';
import { stateOf, styledState } from '../../views/jobs.ts';

export const currentCommand: CommandGroup = (jobs, cli) => {
  jobs
    .command('current')
    .description('show the job that this runs in, with its parent, children and dependencies')
    .argument('[job]', "the job's id (default: $EVE_JOB_ID)", jobId)
    .action(async (given) => {
      const job_id = given ?? process.env.EVE_JOB_ID;
      if (!job_id) throw new UsageError("job: EVE_JOB_ID is not set here, so give a job's id.");
      const route = (await cli.connect()).jobs[':job_id'].context;
      const context = await (await route.$get({ param: { job_id } })).json();
      const related = {
        current: [context.job],
        parent: context.parent ? [context.parent] : [],
        child: context.children,
        dependency: context.relations.dependencies,
      };
      const rows = Object.entries(related).flatMap(([relation, members]) =>
        members.map((job) => [job.id, relation, styledState(stateOf(job)), job.title]),
      );
      cli.show(context, table(['JOB', 'RELATION', 'STATE', 'TITLE'], rows));
    });
};
