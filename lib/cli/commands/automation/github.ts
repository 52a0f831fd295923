import { PublicUrl, type Setup, type Status } from '../../../domain/github/webhook/requests.ts';
import { findProject, PROJECT_HELP } from '../../api/find.ts';
import type { CommandGroup } from '../../cli.ts';
import { checked } from '../../input/checked.ts';
import { fields } from '../../terminal/table.ts';
import type { Line } from '../../terminal/text.ts';
import { age } from '../../views/time.ts';

export const gitHubCommands: CommandGroup = (parent, cli) => {
  const github = parent.command('github').description("have GitHub's events start work");
  const onProject = (verb: string) =>
    github.command(verb).option('--project <project>', PROJECT_HELP);
  async function routesOf(reference: string | undefined) {
    const api = await cli.connect();
    const param = { project_id: (await findProject(api, reference)).id };
    return { routes: api.projects[':project_id'].github, param };
  }

  onProject('setup')
    .description("create the repository's webhook, or say what to enter by hand")
    .option('--public-url <url>', 'where GitHub reaches Cirrata, such as a tunnel', (text) =>
      checked('--public-url', PublicUrl, text),
    )
    .action(async ({ project, publicUrl }) => {
      const { routes, param } = await routesOf(project);
      const answer = await routes.setup.$post({ param, json: { public_url: publicUrl } });
      const setup = await answer.json();
      cli.show(setup, setupLines(setup));
    });

  onProject('status')
    .description('show whether the webhook has its secret, and what it last delivered')
    .action(async ({ project }) => {
      const { routes, param } = await routesOf(project);
      const status = await (await routes.status.$get({ param })).json();
      cli.show(status, statusLines(status));
    });

  onProject('test')
    .description("start what a push to the project's branch would")
    .action(async ({ project }) => {
      const { routes, param } = await routesOf(project);
      const trial = await (await routes.test.$post({ param })).json();
      cli.show(trial, [
        `Made a push event for ${trial.ref_branch} at ${trial.ref_sha.slice(0, 7)}.`,
        `\`cirrata event show ${trial.event_id} --project ${param.project_id}\` says what it has started.`,
      ]);
    });
};

function setupLines({ hook, problem, webhook_url, secret, events }: Setup): Line[] {
  if (hook !== 'by_hand') return [`The webhook is ${hook}. It delivers to ${webhook_url}`];
  return [
    `The webhook could not be made for you. ${problem}`,
    '',
    'Or enter this in the repository, under Settings > Webhooks > Add webhook:',
    ...fields({
      'Payload URL': webhook_url,
      'Content type': 'application/json',
      Secret: secret,
      Events: events.join(', '),
    }),
    ...(webhook_url.startsWith('http://127.')
      ? ['', "GitHub can't reach that address. Give a tunnel's with --public-url."]
      : []),
  ];
}

function statusLines({ configured, webhook_url, last_delivery: last }: Status): Line[] {
  return fields({
    Secret: configured ? 'set' : 'not set; run `cirrata github setup`',
    'Payload URL': webhook_url,
    'Last delivery': last
      ? `${last.type} (${last.id}), ${age(last.created_at)} ago`
      : 'none of late',
  });
}
