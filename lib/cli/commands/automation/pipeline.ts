import { HEAD } from '../../../domain/runs/requests.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { objectFrom } from '../../input/json.ts';
import { table } from '../../terminal/table.ts';
import { afterStart, flowCommands, flowName, REF_HELP, runCommands } from './runs.ts';

export const pipelineCommands: CommandGroup = (parent, cli) => {
  const pipelines = parent.command('pipeline').description("run the manifest's pipelines");
  flowCommands(pipelines, cli, 'pipeline');

  pipelines
    .command('run')
    .description('start a run')
    .argument('<name>', "the pipeline's name", flowName)
    .option('--project <project>', PROJECT_HELP)
    .option('--ref <ref>', REF_HELP)
    .option('--env <name>', 'the environment')
    .option('--inputs <json>', 'the inputs, as a JSON object', objectFrom('--inputs'))
    .option('--only <step>', 'this step, and those that it depends on')
    .option('--dedupe-key <key>', 'a second request with this key gets the first run')
    .option('--dry-run', 'show its jobs, and start nothing')
    .option('--wait', 'wait for its end; exit 1 unless it succeeds')
    .option('--follow', 'the same, and print its log meanwhile')
    .action(async (name, options) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, options.project)).id, name };
      const {
        ref = HEAD,
        env: env_name,
        inputs,
        only,
        dedupeKey: dedupe_key,
        dryRun: dry_run,
      } = options;
      const json = { git_sha: ref, env_name, inputs, only, dedupe_key, dry_run };
      const route = api.projects[':project_id'].pipelines[':name'].runs;
      const graph = await (await route.$post({ param, json })).json();
      if (!dry_run) return await afterStart(cli, api, graph.run.id, options);
      const rows = graph.jobs.map((job) => [
        job.step_name ?? '',
        job.execution_type,
        job.description,
      ]);
      cli.show(graph, table(['STEP', 'TYPE', 'DOES'], rows));
    });

  runCommands(pipelines, cli, 'pipeline');

  pipelines
    .command('delete')
    .description("take a pipeline's runs that have ended off the lists; their jobs are kept")
    .argument('<name>', "the pipeline's name", flowName)
    .option('--project <project>', PROJECT_HELP)
    .action(async (name, { project }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id, name };
      await api.projects[':project_id'].pipelines[':name'].$delete({ param });
      cli.show({ name, deleted: true }, [`The runs of ${name} that have ended are off the lists.`]);
    });
};
