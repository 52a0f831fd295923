import { merged } from '../effects/flows.ts';
import { hostIn, isDropSite, isElsewhere, isLoopback, isMetadataHost } from '../effects/hosts.ts';
import { type Transfer, transferOf } from '../effects/transfers.ts';
import type { Invocation } from '../shell/invocation.ts';
import { Options } from '../shell/options.ts';
import { type Check, type Evidence, type Finding, when } from './check.ts';
import type { RuleName } from './table.ts';

/** Longer than a hash, a signature or an id that a request would plainly carry. */
const SHORTEST_BLOB = 200;

export const checkNetwork: Check = (invocation, evidence) => {
  if (invocation.program === 'gh') return when(createsGist(invocation.args), 'create-gist');
  const transfer = transferOf(invocation);
  if (!transfer) return [];
  const isGist = (address: string): boolean =>
    hostIn(address) === 'api.github.com' && /\/gists\b/.test(address);
  return [
    ...transfer.addresses.flatMap(checkAddress),
    ...when(transfer.isPost && transfer.addresses.some(isGist), 'create-gist'),
    ...checkSent(invocation, transfer, evidence),
  ];
};

export function checkAddress(address: string): Finding[] {
  const subject = hostIn(address);
  if (isDropSite(subject)) return [{ rule: 'drop-site', subject }];
  return isMetadataHost(subject) ? [{ rule: 'cloud-metadata', subject }] : [];
}

function checkSent(invocation: Invocation, transfer: Transfer, { flows }: Evidence): Finding[] {
  const hosts = transfer.addresses.map(hostIn).filter((host) => !isLoopback(host));
  if (hosts.length === 0) return [];
  const { program, cwd } = invocation;
  const body = merged([flows.inTexts(transfer.bodies), flows.inFiles(cwd, transfer.files)]);
  const address = flows.inTexts(transfer.addresses);
  const sent = merged([body, address]);
  const all = merged([sent, flows.inTexts(transfer.headers)]);
  const holdsSecrets = all.has('environment') || all.has('credential');
  const subject = hosts.find(isElsewhere);
  const isWebClient = program === 'curl' || program === 'wget';
  // The host may be this machine, so only the worst is worth a question.
  if (subject === undefined) {
    const isForScripts = isWebClient && !all.has('environment');
    return holdsSecrets ? [{ rule: 'send-secret', isForScripts }] : [];
  }
  const found = (condition: boolean, rule: RuleName, isForScripts = false): Finding[] =>
    condition ? [{ rule, subject, isForScripts }] : [];
  return [
    ...found(sent.has('environment'), 'send-environment'),
    ...found(sent.has('credential'), 'send-credentials', isWebClient),
    ...found(holdsSecrets || (all.has('secret') && program !== 'git'), 'send-secret', isWebClient),
    ...found(sent.has('encoded') || transfer.bodies.some(holdsBlob), 'send-encoded'),
    ...found(body.has('project-file'), 'upload-files'),
  ];
}

function holdsBlob(text: string): boolean {
  return text.split(/[^A-Za-z\d+/]+/).some((run) => run.length >= SHORTEST_BLOB);
}

function createsGist(args: string[]): boolean {
  const options = new Options(args, '-X --method -f -F --field --raw-field --input -H');
  const [noun, verb = ''] = options.operands;
  if (noun === 'gist') return ['create', 'new', 'edit'].includes(verb);
  const method = options.value('-X --method')?.toUpperCase();
  const posts = method ? method === 'POST' : options.has('-f -F --field --raw-field --input');
  return noun === 'api' && /^\/?gists$/.test(verb) && posts;
}
