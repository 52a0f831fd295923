import type { Stored, Write } from '../../aws/row-type.ts';
import { announcementWrites } from '../activity/store.ts';
import { type ArmEvent, advanceArm } from '../arms/states.ts';
import { arms } from '../arms/store.ts';
import { summaryOf } from '../attempts/result-block.ts';
import type { AttemptRow } from '../attempts/schema.ts';
import { sessionWrites } from '../attempts/sessions.ts';
import { attempts, requireAttempt } from '../attempts/store.ts';
import type { Config } from '../config/schema.ts';
import { readConfig } from '../config/store.ts';
import type { Context } from '../context.ts';
import { withWaits } from '../graph/rules.ts';
import { unsettled } from '../graph/store.ts';
import { type JobRow, jobFolder } from '../jobs/schema.ts';
import { jobWrites, requireJob } from '../jobs/store.ts';
import { leakWrites } from '../leaks/incident.ts';
import { branchManifestWrites } from '../manifest/from-branch.ts';
import { requireProject } from '../projects/store.ts';
import { afterReport } from '../repositories/reports.ts';
import { repositoryOf, repositoryWrites } from '../repositories/store.ts';
import { computeFor } from '../spend/compute.ts';
import { chargeWrite } from '../spend/store.ts';
import { NOTHING } from '../spend/usage.ts';
import { storeText } from '../texts/store.ts';
import { elapsed } from '../time.ts';
import { haltIn } from './commands.ts';
import { requireInStep } from './holder.ts';
import { settle } from './outcomes.ts';
import type { Report, RunResult } from './protocol.ts';
import type { AttemptKey, Lease } from './schema.ts';
import { leases } from './store.ts';

/**
 * The one way that a lease ends, whether its arm reports or the brain takes it back. The lease,
 * the arm and what the work was for change together, and only if the lease is as it was read.
 */
export async function endLease(
  context: Context,
  lease: Stored<Lease>,
  report: Report,
): Promise<void> {
  // What befalls a batch is held against its first job. The others stay in the merge queue.
  const [first] = lease.attempts;
  const writes = await Promise.all([
    freeArm(context, lease, report),
    settleRepository(context, lease, report),
    report.outcome === 'synced' ? branchManifestWrites(context, lease.project_id, report) : [],
    first ? settleAttempt(context, lease, first, report) : [],
  ]);
  await context.table.commit([leases.remove(lease), ...writes.flat()]);
  const { project_id, kind, arm_id } = lease;
  context.log.info('Lease ended', {
    project_id,
    kind,
    arm_id,
    ...first,
    outcome: report.outcome,
  });
}

export async function withResult<Row extends AttemptRow>(
  context: Context,
  attempt: Row,
  result: RunResult,
): Promise<Row> {
  const path = `${jobFolder(attempt.job_id)}/attempts/${attempt.attempt_number}/result`;
  const result_text = await storeText(context, path, result.result_text);
  return { ...attempt, ...result, result_text, result_summary: summaryOf(result.result_text) };
}

async function freeArm(context: Context, lease: Lease, report: Report): Promise<Write[]> {
  const arm = await context.table.get(arms, { id: lease.arm_id });
  if (!arm || arm.state === 'stopped') return [];
  requireInStep(arm, lease);
  const failed = ['interrupted', 'crashed', 'postponed', 'failed'].includes(report.outcome);
  const ending: ArmEvent = failed ? 'TASK_FAILED' : 'TASK_COMPLETED';
  const event = lease.acknowledged ? ending : 'TIMEOUT';
  const now = context.now();
  const halt = haltIn(lease.commands);
  // Whatever is wrong with the arm itself goes with it, and the job can't come back to it.
  const isSuspect = halt?.reason === 'stuck' && halt.step.is === 'restart';
  const dismissal = isSuspect ? { reason: 'Its job was stuck on it.', at: now } : arm.dismissal;
  return [arms.replace({ ...advanceArm(arm, event, now), work: null, dismissal })];
}

async function settleRepository(context: Context, lease: Lease, report: Report): Promise<Write[]> {
  const before = await repositoryOf(context, lease.project_id);
  const after = afterReport(before, lease.kind, report, context.now());
  return after === before ? [] : repositoryWrites(before, after);
}

async function settleAttempt(
  context: Context,
  lease: Lease,
  key: AttemptKey,
  report: Report,
): Promise<Write[]> {
  const job = await requireJob(context, key.job_id);
  const stored = await requireAttempt(context, job.id, key.attempt_number);
  const config = await readConfig(context);
  const reported = await withReportedResult(context, stored, report);
  const { attempt, writes } = await bill(context, job, reported, lease, config);
  // A cancel has ended the attempt already, and the job may since have gone on without it.
  if (attempt.status !== 'running') {
    // Its run keeps its environment until now.
    const ofRun = job.step ? [unsettled.put({ ...lease, node: job.step.run_id })] : [];
    return [attempts.replace(attempt), ...writes, ...ofRun];
  }

  if (report.outcome === 'merged') return [];

  const now = context.now();
  const settled = settle({ job, attempt, lease, report, config, now });
  const { parked } = settled.job;
  const hasNotBegun = report.outcome === 'parked' && job.permits.asked?.is_script === true;
  return [
    ...writes,
    ...(parked?.reason === 'budget'
      ? announcementWrites(context, job, 'budget_reached', parked.note ?? '')
      : []),
    ...(report.outcome === 'leaking'
      ? leakWrites(context, lease, settled.job, report.leak, now)
      : []),
    // What it depends on may have failed while it ran.
    ...jobWrites(job, withWaits(settled.job, settled.job.waits, now)),
    // Work that may yet go on is its own job's, and not its session's.
    ...('result' in report && report.result && !settled.job.interruption && !hasNotBegun
      ? sessionWrites(job, key)
      : []),
    attempts.replace({ ...settled.attempt, rev: stored.rev }),
  ];
}

/** Books the time for which a job has held its arm. A lander's time is no one job's. */
async function bill(
  context: Context,
  job: JobRow,
  attempt: Stored<AttemptRow>,
  lease: Lease,
  config: Config,
): Promise<{ attempt: Stored<AttemptRow>; writes: Write[] }> {
  if (lease.kind !== 'job') return { attempt, writes: [] };
  const now = context.now();
  const heldMs = Math.max(elapsed(lease.claimed_at, now), 0);
  const compute = computeFor(context.deployment.armSize, config.compute, heldMs);
  const project = await requireProject(context, job.project_id);
  const amount = { ...NOTHING, compute_micros: compute.cost_micros };
  return {
    attempt: { ...attempt, compute, stages: lease.vitals?.stages ?? null },
    writes: [chargeWrite({ project, job, attempt }, amount, now)],
  };
}

async function withReportedResult(
  context: Context,
  attempt: Stored<AttemptRow>,
  report: Report,
): Promise<Stored<AttemptRow>> {
  if (report.outcome === 'pushed earlier') {
    const earlier = await requireAttempt(context, attempt.job_id, report.attempt_number);
    const { exit_code, result_text, result_summary } = earlier;
    const git = earlier.git && { ...earlier.git, pushed: true };
    return { ...attempt, git, exit_code, result_text, result_summary };
  }
  const result = 'result' in report && report.result;
  return result ? await withResult(context, attempt, result) : attempt;
}
