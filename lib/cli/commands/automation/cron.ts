import { Option } from '@commander-js/extra-typings';
import { z } from 'zod';
import type { ApiClient } from '../../../client/api-client.ts';
import { CronSchedule, runsAfter, TimeZone } from '../../../domain/cron/expression.ts';
import type { CronTrigger } from '../../../domain/cron/schema.ts';
import { FlowKind } from '../../../domain/flows/kinds.ts';
import { findProject } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { checked, choice, numberFrom } from '../../input/checked.ts';
import { table } from '../../terminal/table.ts';
import type { Line } from '../../terminal/text.ts';

const PROJECT = new Option(
  '--project <project>',
  "the project's id, slug or name (default: the only one)",
);
const KIND = choice(
  '--kind <kind>',
  'if a pipeline and a workflow have the name',
  FlowKind.options,
);

const USUAL_COUNT = 5;
const LARGEST_COUNT = 1000;

/** A time with no offset could be meant in any of three zones. */
const Start = z
  .union(
    [
      z.iso.datetime({ offset: true }),
      z.iso.datetime({ offset: true, precision: -1 }),
      z.iso.date(),
    ],
    'must be an ISO 8601 date, or a time with Z or an offset, such as 2027-03-28T09:00:00Z',
  )
  .refine((time) => time >= '1970' && time < '3000', 'must be in the years 1970 to 2999');

export const cronCommands: CommandGroup = (parent, cli) => {
  const cron = parent.command('cron').description("see, pause and resume the manifest's schedules");

  cron
    .command('next')
    .description('print when a schedule fires, in UTC; needs no server')
    .argument('<expression>', 'five fields in quotes, such as "0 9 * * mon-fri", or @daily')
    .option('--tz <zone>', 'the IANA time zone that it is read in', 'UTC')
    .option('--from <time>', 'list the times after this one (default: now)')
    .option(
      '--count <count>',
      `how many, up to ${LARGEST_COUNT}`,
      numberFrom('--count', 1, LARGEST_COUNT),
      USUAL_COUNT,
    )
    .action((expression, { tz, from = new Date().toISOString(), count }) => {
      const schedule = checked('expression', CronSchedule, expression);
      const timezone = checked('--tz', TimeZone, tz);
      const times: string[] = [];
      for (const time of runsAfter({ schedule, timezone }, checked('--from', Start, from))) {
        if (times.push(time) === count) break;
      }
      if (times.length === 0) {
        throw new UsageError(
          `expression: never fires in ${tz}, whose clocks skip all of its times`,
        );
      }
      cli.show(times, times);
    });

  cron
    .command('list')
    .description("list a project's cron triggers, with their next and last runs")
    .addOption(PROJECT)
    .action(async ({ project }) => {
      const data = await triggersOf(await cli.connect(), project);
      cli.show({ data }, triggerLines(data));
    });

  const verbs = [
    ['pause', 'start no more runs; one that is going goes on'],
    ['resume', 'start runs again, from the next time on'],
  ] as const;
  for (const [verb, description] of verbs) {
    cron
      .command(verb)
      .description(description)
      .argument('<name>', 'the pipeline or workflow')
      .addOption(PROJECT)
      .addOption(KIND)
      .action(async (name, flags) => {
        const api = await cli.connect();
        const { project_id, kind } = choose(await triggersOf(api, flags.project), name, flags.kind);
        const route = api.projects[':project_id'].cron[':kind'][':name'][verb];
        const trigger = await (await route.$post({ param: { project_id, kind, name } })).json();
        const state = trigger.paused ? 'is paused' : `next fires at ${trigger.next_run_at}`;
        cli.show(trigger, [`The cron trigger of the ${kind} ${name} ${state}.`]);
      });
  }
};

async function triggersOf(api: ApiClient, project: string | undefined): Promise<CronTrigger[]> {
  const param = { project_id: (await findProject(api, project)).id };
  return (await (await api.projects[':project_id'].cron.$get({ param })).json()).data;
}

function choose(triggers: CronTrigger[], name: string, kind: FlowKind | undefined): CronTrigger {
  const [only, other] = triggers.filter(
    (one) => one.name === name && one.kind === (kind ?? one.kind),
  );
  if (other)
    throw new UsageError(`--kind: a pipeline and a workflow are called ${name}. Name one.`);
  if (only) return only;
  throw new UsageError(`name: "${name}" has no cron trigger. \`cirrata cron list\` shows them.`);
}

function triggerLines(triggers: CronTrigger[]): Line[] {
  if (triggers.length === 0) return ['The manifest has no cron trigger.'];
  const rows = triggers.map((one) => [
    one.name,
    one.kind,
    one.schedule,
    one.timezone,
    one.paused ? 'paused' : (one.next_run_at?.replace(':00.000', '') ?? 'never'),
    one.last_run?.status ?? '',
    String(one.failures),
  ]);
  const reasons = triggers.flatMap(({ name, pause_reason }) =>
    pause_reason === null ? [] : `${name} is paused. ${pause_reason}`,
  );
  const headings = ['NAME', 'KIND', 'SCHEDULE', 'ZONE', 'NEXT RUN', 'LAST RUN', 'FAILURES'];
  return [...table(headings, rows), ...reasons];
}
