import { setTimeout as sleep } from 'node:timers/promises';
import { Option } from '@commander-js/extra-typings';
import { type ApiClient, ApiError } from '../../../../client/api-client.ts';
import { type AccessRequest, RequestStatus } from '../../../../domain/access-requests/schema.ts';
import { Reference } from '../../../../domain/input/fields.ts';
import { SECOND } from '../../../../domain/time.ts';
import { readAll } from '../../../api/pages.ts';
import { findSignInTarget } from '../../../api/sign-in.ts';
import type { CommandGroup } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { checked, choice } from '../../../input/checked.ts';
import { nostrPublicKey } from '../../../input/nostr-keys.ts';
import { readPublicKey } from '../../../input/ssh-keys.ts';
import { tell } from '../../../terminal/output.ts';
import { shellWord } from '../../../terminal/shell.ts';
import { fields, table } from '../../../terminal/table.ts';
import type { Line } from '../../../terminal/text.ts';
import { HELP } from './signed-in.ts';

/** It starts at a second and doubles. A person decides, and each look counts as a sign-in does. */
const LONGEST_PAUSE_MS = 15 * SECOND;

const VERDICTS = [
  ['approve', 'make the org, with whoever asked as its owner'],
  ['reject', 'turn a request down'],
] as const;

interface Asking {
  org?: string;
  orgSlug?: string;
  email?: string;
  sshKey?: string;
  nostrPubkey?: string;
}

export const requestAccessCommand: CommandGroup = (auth, cli) => {
  auth
    .command('request-access')
    .description("ask the deployment's administrators for an org of your own")
    .option('--api-url <url>', HELP.apiUrl)
    .option('--profile <name>', 'the profile whose address to use')
    .option('--org <name>', "the new org's name")
    .option('--org-slug <slug>', 'its short name, if that is free')
    .option('--email <address>', 'your address')
    .option('--ssh-key <file>', 'your key (default: the first usual one in ~/.ssh)')
    .addOption(new Option('--nostr-pubkey <key>', 'your Nostr public key').conflicts('sshKey'))
    .addOption(
      new Option('--status <id>', 'show an earlier request').conflicts([
        'org',
        'orgSlug',
        'email',
        'sshKey',
        'nostrPubkey',
      ]),
    )
    .option('--wait', 'wait for the decision, and fail if it is a rejection')
    .action(async ({ status, wait, ...options }) => {
      const { api, url } = await findSignInTarget(options);
      const first = await (status === undefined
        ? ask(api, options)
        : read(api, checked('--status', Reference, status)));
      const request = wait ? await decided(api, first) : first;
      cli.show(request, [...requestDetails(request), ...nextStep(request, url)]);
      if (wait && request.status === 'rejected') throw new Error('The request was rejected.');
    });
};

async function ask(api: ApiClient, asking: Asking): Promise<AccessRequest> {
  const { org, orgSlug, email, sshKey, nostrPubkey } = asking;
  if (org === undefined) throw new UsageError('--org: give the name of the org that you ask for.');
  const public_key = await (nostrPubkey === undefined
    ? readPublicKey(sshKey)
    : nostrPublicKey('--nostr-pubkey', nostrPubkey));
  const json = { public_key, email, desired_org_name: org, desired_org_slug: orgSlug };
  return await (await api.auth['request-access'].$post({ json })).json();
}

async function read(api: ApiClient, id: string): Promise<AccessRequest> {
  return await (await api.auth['request-access'][':id'].$get({ param: { id } })).json();
}

async function decided(api: ApiClient, first: AccessRequest): Promise<AccessRequest> {
  let request = first;
  if (request.status === 'pending') tell(`Waiting for a decision on ${request.id}.`);
  for (
    let pause = SECOND;
    request.status === 'pending';
    pause = Math.min(2 * pause, LONGEST_PAUSE_MS)
  ) {
    await sleep(pause);
    try {
      request = await read(api, request.id);
    } catch (error) {
      if (!(error instanceof ApiError && error.isTransient)) throw error;
      tell(`Trying again after this error: ${error.message}`);
    }
  }
  return request;
}

function nextStep({ id, status, provider, email }: AccessRequest, url: string): Line[] {
  if (status === 'rejected') return [];
  if (status === 'pending') {
    return ['', `Follow it with: cirrata auth request-access --api-url ${url} --status ${id}`];
  }
  const flags = [email && ` --email ${shellWord(email)}`, provider === 'nostr' && ' --nostr'];
  return ['', `Sign in with: cirrata auth login --api-url ${url}${flags.filter(Boolean).join('')}`];
}

function requestDetails(request: AccessRequest): Line[] {
  return fields({
    Request: request.id,
    Status: request.status,
    Reason: request.review_notes,
    Org: [request.desired_org_name, request.org_id].filter(Boolean).join(', '),
    Email: request.email,
    Key: request.fingerprint,
  });
}

export const reviewCommands: CommandGroup = (admin, cli) => {
  const requests = admin.command('access-requests').description('decide on requests for an org');

  requests
    .command('list', { isDefault: true })
    .description('list the requests, oldest first')
    .addOption(choice('--status <status>', 'which ones (default: pending)', RequestStatus.options))
    .action(async ({ status }) => {
      const route = (await cli.connect()).admin['access-requests'];
      const data = await readAll(async (page) => {
        const answer = await (await route.$get({ query: { ...page, status } })).json();
        return { data: answer.data, pagination: answer };
      });
      const rows = data.map((one) => [
        one.id,
        one.desired_org_name,
        one.email ?? '',
        one.fingerprint,
        one.created_at,
      ]);
      cli.show({ data }, table(['REQUEST', 'ORG', 'EMAIL', 'KEY', 'ASKED'], rows));
    });

  for (const [verdict, description] of VERDICTS) {
    requests
      .command(verdict)
      .description(description)
      .argument('<request>', 'its id')
      .option('--reason <text>', 'why; whoever asked can read it')
      .action(async (given, json) => {
        const param = { id: checked('request', Reference, given) };
        const route = (await cli.connect()).admin['access-requests'][':id'][verdict];
        const request = await (await route.$post({ param, json })).json();
        cli.show(request, requestDetails(request));
      });
  }
};
