/** The commands that pipelines and workflows share. */
import type { Command } from '@commander-js/extra-typings';
import type { ApiClient } from '../../../client/api-client.ts';
import { type FlowKind, FlowName } from '../../../domain/flows/kinds.ts';
import { Reference } from '../../../domain/input/fields.ts';
import { RunStatus } from '../../../domain/runs/schema.ts';
import type { RunDetail, StepLine } from '../../../domain/runs/view.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import { followRun, readRun } from '../../api/runs.ts';
import type { Cli } from '../../cli.ts';
import { checked, choice } from '../../input/checked.ts';
import { LIMIT, OFFSET, pointToNextPage } from '../../input/paging.ts';
import { print, tell } from '../../terminal/output.ts';
import { flowDetails, flowTable, runDetails, runTable, stepLine } from '../../views/runs.ts';

const RUN_HELP = "the run's id";
export const REF_HELP =
  "the branch, tag or commit to run on (default: the head of the project's branch)";

export const flowName = (text: string): string => checked('name', FlowName, text);
const runIdFrom = (text: string): string => checked('run', Reference, text);

export function flowCommands(group: Command, cli: Cli, kind: FlowKind): void {
  const routesOf = (api: ApiClient) => api.projects[':project_id'][`${kind}s`];
  group
    .command('list')
    .description(`list the ${kind}s of the manifest in force`)
    .option('--project <project>', PROJECT_HELP)
    .action(async ({ project }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id };
      const list = await (await routesOf(api).$get({ param })).json();
      cli.show(list, flowTable(list.data));
    });

  group
    .command('show')
    .description(`show a ${kind}'s triggers and steps`)
    .argument('<name>', 'its name in the manifest', flowName)
    .option('--project <project>', PROJECT_HELP)
    .action(async (name, { project }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id, name };
      const flow = await (await routesOf(api)[':name'].$get({ param })).json();
      cli.show(flow, flowDetails(flow));
    });
}

export function runCommands(group: Command, cli: Cli, kind: FlowKind): void {
  const route = async () => (await cli.connect())['pipeline-runs'][':runId'];
  const show = (detail: RunDetail): void => cli.show(detail, runDetails(detail));
  group
    .command('runs')
    .description('list runs, newest first')
    .argument('[name]', `only those of this ${kind}`, flowName)
    .option('--project <project>', PROJECT_HELP)
    .addOption(choice('--status <status>', 'only these', RunStatus.options))
    .addOption(LIMIT)
    .addOption(OFFSET)
    .action(async (name, { project, ...filters }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id };
      const query = { ...filters, kind, name };
      const page = await (await api.projects[':project_id'].runs.$get({ param, query })).json();
      cli.show(page, runTable(page.data));
      if (page.pagination.has_more) pointToNextPage(cli, filters.offset, page.data.length);
    });

  group
    .command('show-run')
    .description('show a run and its steps')
    .argument('<run>', RUN_HELP, runIdFrom)
    .action(async (runId) => show(await readRun(await cli.connect(), runId)));

  group
    .command('logs')
    .description("print what a run's steps have logged")
    .argument('<run>', RUN_HELP, runIdFrom)
    .option('--step <name>', 'only this one', flowName)
    .option('--follow', 'go on until it ends; exit 1 unless it succeeds')
    .action(async (runId, { step, follow }) => {
      const api = await cli.connect();
      if (follow) return await watchRun(cli, api, { runId, step }, true);
      const logs = await readLogs(api, runId, step);
      cli.show({ logs }, logs.map(stepLine));
    });

  group
    .command('approve')
    .description('let a run, or its waiting steps, start')
    .argument('<run>', RUN_HELP, runIdFrom)
    .action(async (runId) =>
      show(await (await (await route()).approve.$post({ param: { runId } })).json()),
    );

  group
    .command('cancel')
    .description('stop a run')
    .argument('<run>', RUN_HELP, runIdFrom)
    .option('--reason <text>', 'for the record')
    .action(async (runId, json) =>
      show(await (await (await route()).cancel.$post({ param: { runId }, json })).json()),
    );

  group
    .command('retry')
    .description('run the steps again that have not succeeded')
    .argument('<run>', RUN_HELP, runIdFrom)
    .option('--from <step>', 'also this step, and all that depend on it', flowName)
    .action(async (runId, { from }) => {
      const request = { param: { runId }, json: { from_step: from } };
      show(await (await (await route()).retry.$post(request)).json());
    });
}

async function readLogs(
  api: ApiClient,
  runId: string,
  only: string | undefined,
): Promise<StepLine[]> {
  const steps = only ? [only] : (await readRun(api, runId)).steps.map(({ step_name }) => step_name);
  let lines: StepLine[] = [];
  for (const step of steps) {
    for (let after = 0, hasMore = true; hasMore; ) {
      const request = { param: { runId }, query: { step, after_seq: String(after) } };
      const { logs, has_more } = await (
        await api['pipeline-runs'][':runId'].logs.$get(request)
      ).json();
      lines = lines.concat(logs);
      after = logs.at(-1)?.sequence ?? after;
      hasMore = has_more;
    }
  }
  return lines;
}

/** What `run` does once the run is made. */
export async function afterStart(
  cli: Cli,
  api: ApiClient,
  runId: string,
  { wait, follow }: { wait?: boolean; follow?: boolean },
): Promise<void> {
  if (wait || follow) {
    if (!cli.wantsJson()) tell(`Started ${runId}.`);
    return await watchRun(cli, api, { runId }, follow === true);
  }
  const detail = await readRun(api, runId);
  cli.show(detail, [
    ...runDetails(detail),
    '',
    `\`cirrata ${detail.run.kind} logs ${runId} --follow\` follows it.`,
  ]);
}

/** Under `--json`, one object a line: each line of the log, and then the run. */
async function watchRun(
  cli: Cli,
  api: ApiClient,
  what: { runId: string; step?: string },
  showsLines: boolean,
): Promise<void> {
  const detail = await followRun(api, what, (line) => {
    if (showsLines) cli.show({ event: 'log', ...line }, [stepLine(line)]);
  });
  if (showsLines && !cli.wantsJson()) print('');
  cli.show(detail, runDetails(detail));
  const step = detail.steps.find(({ step_name }) => step_name === what.step);
  const { status } = step ?? detail.run;
  if (status !== 'succeeded')
    throw new Error(
      `${what.step ?? what.runId} ${status === 'failed' ? status : 'was cancelled'}.`,
    );
}
