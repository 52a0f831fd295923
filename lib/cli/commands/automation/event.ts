import { Event, EventSource } from '../../../domain/events/schema.ts';
import { Reference } from '../../../domain/input/fields.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { checked, choice, instantFrom } from '../../input/checked.ts';
import { objectFrom } from '../../input/json.ts';
import { LIMIT, OFFSET, pointToNextPage } from '../../input/paging.ts';
import { eventDetails, eventTable } from '../../views/events.ts';

export const eventCommands: CommandGroup = (parent, cli) => {
  const events = parent.command('event').description('see and send the events that trigger runs');

  events
    .command('list')
    .description("list a project's events, newest first")
    .option('--project <project>', PROJECT_HELP)
    .option('--type <type>', "such as github.push, or 'system.*'")
    .addOption(choice('--source <source>', 'only these', EventSource.options))
    .addOption(choice('--status <status>', 'only these', Event.shape.status.options))
    .option('--since <time>', 'a date, or a time ago such as 2h', instantFrom)
    .addOption(LIMIT)
    .addOption(OFFSET)
    .action(async ({ project, ...query }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id };
      const page = await (await api.projects[':project_id'].events.$get({ param, query })).json();
      cli.show(page, eventTable(page.data));
      if (page.pagination.has_more) pointToNextPage(cli, query.offset, page.data.length);
    });

  events
    .command('show')
    .description('show an event, what it started, and why the other triggers did not match')
    .argument('<event>', "the event's id", (text) => checked('event', Reference, text))
    .option('--project <project>', PROJECT_HELP)
    .action(async (eventId, { project }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id, eventId };
      const event = await (
        await api.projects[':project_id'].events[':eventId'].$get({ param })
      ).json();
      cli.show(event, eventDetails(event));
    });

  events
    .command('emit')
    .description('send an event')
    .requiredOption('--type <type>', 'such as app.invoice.created')
    .addOption(choice('--source <source>', "default: the type's first word", EventSource.options))
    .option('--project <project>', PROJECT_HELP)
    .option('--payload <json>', 'a JSON object', objectFrom('--payload'))
    .option('--env <name>', 'the environment of the runs that it starts')
    .option('--ref-sha <commit>', 'the commit that they run on')
    .option('--branch <name>', 'its branch')
    .option('--dedupe-key <key>', 'a second event with this key starts nothing')
    .action(async ({ project, type, payload, ...options }) => {
      const api = await cli.connect();
      const param = { project_id: (await findProject(api, project)).id };
      const { env: env_name, refSha: ref_sha, branch: ref_branch, dedupeKey: dedupe_key } = options;
      const source = options.source ?? EventSource.catch('manual').parse(type.split('.')[0]);
      const json = { type, source, payload, env_name, ref_sha, ref_branch, dedupe_key };
      const event = await (await api.projects[':project_id'].events.$post({ param, json })).json();
      cli.show(event, [
        `${event.id} ${event.status === 'pending' ? 'is stored' : 'has come before'}. \`cirrata event show ${event.id} --project ${event.project_id}\` tells what it started.`,
      ]);
    });
};
