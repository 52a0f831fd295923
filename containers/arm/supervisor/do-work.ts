import { ApiError } from '../../../lib/client/api-client.ts';
import { CannotRun, messageOf } from '../../../lib/domain/errors.ts';
import { unreachableMessage } from '../../../lib/domain/repositories/names.ts';
import type { Brief, Claim, Report } from '../../../lib/domain/work/protocol.ts';
import { DISK_FULL_MESSAGE, isForLackOfRoom } from '../git/disk-full.ts';
import { RemoteDown } from '../git/remote.ts';
import { land } from '../landing/land.ts';
import { sync } from '../sync/sync.ts';
import { runJob } from '../work/run-job.ts';
import type { Arm } from './arm.ts';
import { HeldLease } from './held-lease.ts';

/** Takes claimed work from its acknowledgement to its report. */
export async function doWork(given: Arm, claim: Claim): Promise<void> {
  const ids = { project_id: claim.project_id, kind: claim.kind, ...claim.attempts[0] };
  const lease = new HeldLease(given, claim.token);
  const arm = { ...given, log: lease.armLog };
  arm.log.info('Starting', ids);

  let brief: Brief | undefined;
  let report: Report;
  try {
    brief = await lease.acknowledge();
    report = await perform(arm, lease, brief);
  } catch (error) {
    report = reportOf(error, lease, brief);
    if (report.outcome === 'crashed') arm.log.error('The work broke down', { ...ids, error });
  }
  await lease.report(report).then(
    () => arm.log.info('Reported', { ...ids, outcome: report.outcome }),
    // The lease has lapsed, or soon will, and the brain gives the work to another arm.
    (error: unknown) => arm.log.warn('The report was not taken', { ...ids, error }),
  );
}

function perform(arm: Arm, lease: HeldLease, brief: Brief): Promise<Report> {
  switch (brief.kind) {
    case 'sync':
      return sync(arm, lease, brief);
    case 'job':
      return runJob(arm, lease, brief);
    case 'land':
      return land(arm, lease, brief);
  }
}

function reportOf(error: unknown, lease: HeldLease, brief?: Brief): Report {
  if (lease.signal.aborted) return { outcome: 'interrupted' };
  const message = messageOf(error);
  if (isForLackOfRoom(error)) {
    return { outcome: 'crashed', message: `${DISK_FULL_MESSAGE} ${message}`.trim() };
  }
  if (error instanceof RemoteDown && brief) {
    // An address that has never answered is more likely wrong than down.
    if (brief.source.has_answered) return { outcome: 'postponed', message };
    const remedy = unreachableMessage(brief.source.repo_url, error.detail);
    return { outcome: 'failed', message: remedy, result: null };
  }
  const isFinal =
    error instanceof CannotRun || (error instanceof ApiError && error.code === 'cannot_run');
  return isFinal ? { outcome: 'failed', message, result: null } : { outcome: 'crashed', message };
}
