import { type Command, Option } from '@commander-js/extra-typings';
import { Reference } from '../../../domain/input/fields.ts';
import { EventGlobs, Filter } from '../../../domain/webhooks/message.ts';
import { DeliveryStatus, MOST_REPLAYED } from '../../../domain/webhooks/schema.ts';
import { newWebhookSecret } from '../../../domain/webhooks/signature.ts';
import { onceTried, webhookAt, webhooksAt } from '../../api/webhooks.ts';
import type { CommandGroup } from '../../cli.ts';
import { UsageError } from '../../errors.ts';
import { checked, choice, instantFrom, numberFrom } from '../../input/checked.ts';
import { LIMIT, OFFSET, pointToNextPage } from '../../input/paging.ts';
import { readSecret } from '../../input/read-text.ts';
import {
  deliveryTable,
  replayDetails,
  replayProgress,
  webhookDetails,
  webhookTable,
} from '../../views/webhooks.ts';
import { ORG } from '../access/place.ts';

const PROJECT = new Option('--project <project>', "one project's, in place of an org's").conflicts(
  'org',
);

type AboutOne = Command<[string], { org?: string; project?: string }>;

export const webhookCommands: CommandGroup = (parent, cli) => {
  const webhooks = parent.command('webhooks').description('send events to URLs of your own');
  const aboutOne = (name: string, description: string): AboutOne =>
    webhooks
      .command(name)
      .description(description)
      .argument('<webhook>', "the webhook's id")
      .addOption(ORG)
      .addOption(PROJECT);

  webhooks
    .command('create')
    .description('subscribe a URL to events. The secret is asked for, or read from a pipe')
    .requiredOption('--url <url>', 'where to send them')
    .requiredOption('--events <types...>', "event types, in which * is any text: 'system.job.*'")
    .option('--filter <json>', 'only events with these values: {"ref_branch":"main"}', filterFrom)
    .option('--generate-secret', 'make up a secret, and show it this once')
    .addOption(ORG)
    .addOption(PROJECT)
    .action(async ({ url, filter, generateSecret, ...flags }) => {
      const types = flags.events.flatMap((some) => some.split(','));
      const events = checked('--events', EventGlobs, types);
      const { routes, param } = await webhooksAt(await cli.connect(), flags);
      const secret = generateSecret ? newWebhookSecret() : await askForSecret();
      const answer = await routes.$post({ param, json: { url, events, filter, secret } });
      const webhook = await answer.json();
      const shown = generateSecret ? ['', 'Its secret, which is not shown again:', secret] : [];
      cli.show({ ...webhook, ...(generateSecret && { secret }) }, [
        ...webhookDetails(webhook),
        ...shown,
      ]);
    });

  webhooks
    .command('list')
    .description("list an org's webhooks, with those of its projects")
    .addOption(ORG)
    .addOption(PROJECT)
    .action(async (flags) => {
      const { routes, param } = await webhooksAt(await cli.connect(), flags);
      const list = await (await routes.$get({ param })).json();
      cli.show(list, webhookTable(list.data));
    });

  aboutOne('show', 'show a webhook').action(async (id, flags) => {
    const { routes, param } = await webhookAt(await cli.connect(), id, flags);
    const webhook = await (await routes.$get({ param })).json();
    cli.show(webhook, webhookDetails(webhook));
  });

  aboutOne('delete', 'delete a webhook, with its secret').action(async (id, flags) => {
    const { routes, param } = await webhookAt(await cli.connect(), id, flags);
    await routes.$delete({ param });
    cli.show({ id, deleted: true }, [`The webhook ${id} is deleted.`]);
  });

  aboutOne('enable', 'enable a webhook that was disabled for failing').action(async (id, flags) => {
    const { routes, param } = await webhookAt(await cli.connect(), id, flags);
    cli.show(await (await routes.enable.$patch({ param })).json(), [
      `The webhook is active. \`cirrata webhooks replay ${id}\` sends what it has missed.`,
    ]);
  });

  aboutOne('test', 'send a test message, and wait for the answer').action(async (id, flags) => {
    const webhook = await webhookAt(await cli.connect(), id, flags);
    const sent = await (await webhook.routes.test.$post({ param: webhook.param })).json();
    const delivery = await onceTried(webhook, sent);
    if (delivery.status !== 'delivered') {
      throw new Error(
        delivery.error ?? `It is not sent yet. See \`cirrata webhooks deliveries ${id}\`.`,
      );
    }
    cli.show(delivery, [`The receiver answered ${delivery.response_status}.`]);
  });

  aboutOne('deliveries', "list a webhook's deliveries, newest first")
    .addOption(choice('--status <status>', 'only those with this status', DeliveryStatus.options))
    .addOption(LIMIT)
    .addOption(OFFSET)
    .action(async (id, { status, limit, offset, ...flags }) => {
      const { routes, param } = await webhookAt(await cli.connect(), id, flags);
      const query = { status, limit, offset };
      const list = await (await routes.deliveries.$get({ param, query })).json();
      cli.show(list, deliveryTable(list.data));
      if (list.has_more) pointToNextPage(cli, offset, list.data.length);
    });

  aboutOne('replay', 'send the stored events that a webhook has not been delivered')
    .option('--from-event <event>', 'start with this event (default: the oldest)')
    .option('--to <time>', 'end at this time, or this long ago, such as 2h', instantFrom)
    .option(
      '--max-events <count>',
      `how many, up to ${MOST_REPLAYED} (default: 1000)`,
      numberFrom('--max-events', 1, MOST_REPLAYED),
    )
    .option('--dry-run', 'only count them')
    .addOption(
      new Option('--status <replay>', 'start none, and say how far this one has come').conflicts([
        'fromEvent',
        'to',
        'maxEvents',
        'dryRun',
      ]),
    )
    .action(async (id, { fromEvent, to, maxEvents, dryRun, status, ...flags }) => {
      const { routes, param } = await webhookAt(await cli.connect(), id, flags);
      if (status !== undefined) {
        const replay_id = checked('--status', Reference, status);
        const answer = await routes.replays[':replay_id'].$get({ param: { ...param, replay_id } });
        const replay = await answer.json();
        return cli.show(replay, replayProgress(replay));
      }
      const json = {
        from: fromEvent === undefined ? undefined : { event_id: fromEvent },
        to: to === undefined ? undefined : { time: to },
        max_events: maxEvents,
        dry_run: dryRun,
      };
      const answer = await (await routes.replays.$post({ param, json })).json();
      cli.show(answer, replayDetails(answer));
    });
};

async function askForSecret(): Promise<string> {
  const secret = await readSecret('secret', 'Secret to sign with:');
  if (secret !== '') return secret;
  throw new UsageError('secret: none was given. Pipe one in, or add --generate-secret.');
}

function filterFrom(text: string): Filter {
  try {
    return checked('--filter', Filter, JSON.parse(text));
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    throw new UsageError('--filter: must be a JSON object, such as {"ref_branch":"main"}');
  }
}
