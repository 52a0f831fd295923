import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { objectFrom } from '../../input/json.ts';
import { afterStart, flowCommands, flowName, REF_HELP, runCommands } from './runs.ts';

const STARTS = [
  { verb: 'run', help: 'start a run', wait: false },
  {
    verb: 'invoke',
    help: 'start a run, and wait for its end; exit 1 unless it succeeds',
    wait: true,
  },
];

export const workflowCommands: CommandGroup = (parent, cli) => {
  const workflows = parent.command('workflow').description("run the manifest's workflows");
  flowCommands(workflows, cli, 'workflow');

  for (const { verb, help, wait } of STARTS) {
    workflows
      .command(verb)
      .description(help)
      .argument('<name>', "the workflow's name", flowName)
      .option('--project <project>', PROJECT_HELP)
      .option('--ref <ref>', REF_HELP)
      .option('--input <json>', 'the inputs, as a JSON object', objectFrom('--input'))
      .option('--dedupe-key <key>', 'a second request with this key gets the first run')
      .option('--follow', 'print its log until it ends; exit 1 unless it succeeds')
      .action(async (name, { project, ref, input, dedupeKey: dedupe_key, follow }) => {
        const api = await cli.connect();
        const param = { project_id: (await findProject(api, project)).id, name };
        const request = { param, query: {}, json: { ref, input, dedupe_key } };
        const route = api.projects[':project_id'].workflows[':name'].invoke;
        const { run_id } = await (await route.$post(request)).json();
        await afterStart(cli, api, run_id, { wait, follow });
      });
  }

  runCommands(workflows, cli, 'workflow');
};
