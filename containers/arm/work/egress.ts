import { messageOf } from '../../../lib/domain/errors.ts';
import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import { LONGEST_GUARD_REASON, LONGEST_TARGET } from '../../../lib/domain/permits/schema.ts';
import { parseSshAddress } from '../../../lib/domain/repositories/ssh/address.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import type { Source } from '../../../lib/domain/work/protocol.ts';
import { EgressProxy } from '../egress/proxy.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { Arm } from '../supervisor/arm.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';

export interface Reach {
  source: Source;
  settings: Settings;
  /** Each hears of a refusal in its log. It is on record for the last. */
  jobIds: string[];
}

/** Sends all that the sandbox runs from now on through a proxy, until the result is disposed of. */
export async function openEgress(
  arm: Arm,
  lease: HeldLease,
  sandbox: Sandbox,
  { source, settings, jobIds }: Reach,
): Promise<AsyncDisposable> {
  const recording: Promise<unknown>[] = [];
  function record(where: string, why: string): void {
    const target = shorten(lease.redactHost(where), LONGEST_TARGET);
    const reason = shorten(lease.redactHost(why), LONGEST_GUARD_REASON);
    for (const id of jobIds) lease.logOf(id).status(`Refused a connection to ${target}. ${reason}`);
    const job_id = jobIds.at(-1);
    if (job_id === undefined) return;
    const sent = lease.api.internal.lease.guard.connection.$post({
      json: { job_id, target, reason },
    });
    recording.push(
      sent.catch((error: unknown) =>
        arm.log.warn('Could not record a refusal', { error: messageOf(error) }),
      ),
    );
  }

  const proxy = await EgressProxy.start({
    allow: [...gitHostOf(source.repo_url), ...settings.network_allow],
    registries: () => arm.registries.hosts(),
    privateRanges: source.private_ranges,
    onlyHosts: arm.onlyHosts,
    onRefusal: ({ host, port, reason }) => record(`${host}:${port}`, reason),
  });
  sandbox.extendEnvironment({ ...arm.registries.environment, ...proxy.environment });
  return {
    async [Symbol.asyncDispose](): Promise<void> {
      await proxy[Symbol.asyncDispose]();
      await Promise.all(recording);
    },
  };
}

/** As a host pattern. Packages are fetched from it over HTTPS, however the repository is. */
function gitHostOf(location: string): string[] {
  const ssh = parseSshAddress(location);
  if (ssh) return [`${ssh.host.includes(':') ? `[${ssh.host}]` : ssh.host}:443`];
  const url = URL.parse(location);
  if (!url?.protocol.startsWith('http')) return [];
  return [`${url.hostname}:${url.port || (url.protocol === 'https:' ? 443 : 80)}`];
}
