import { escalate } from '../approvals/escalate.ts';
import { expireApproval } from '../approvals/expire.ts';
import { recheckBudget } from '../budgets/recheck.ts';
import { giveWay, grantWanted } from '../claims/waiters.ts';
import type { Context } from '../context.ts';
import { intervene } from '../health/intervene.ts';
import { closeJob } from '../jobs/phases.ts';
import { changeJob, jobWrites, requireJob } from '../jobs/store.ts';
import { projects, requireProject } from '../projects/store.ts';
import { contestedPaths } from '../queues/store.ts';
import { lookUpHead } from '../repositories/head.ts';
import { repositories } from '../repositories/store.ts';
import { withHalt } from '../work/commands.ts';
import { endLease } from '../work/end-lease.ts';
import type { OfferMessage } from '../work/schema.ts';
import { leases, offers } from '../work/store.ts';
import type { Action, Snapshot } from './schema.ts';

/** Every write is conditional on what the snapshot read, and throws `WriteConflict` otherwise. */
export async function apply(context: Context, snapshot: Snapshot, action: Action): Promise<void> {
  const { project_id } = snapshot.repository;
  const message: OfferMessage = { project_id };
  switch (action.type) {
    case 'check head':
      return await checkHead(context, snapshot);
    case 'reclaim':
      return await endLease(context, action.lease, { outcome: 'crashed', message: action.reason });
    case 'release': {
      const halted = withHalt(action.lease, { reason: 'released', message: action.reason });
      return await context.table.commit([leases.replace(halted)]);
    }
    case 'intervene':
      await intervene(context, action.lease, 'silence', action.evidence);
      return;
    case 'escalate':
      return await escalate(context, action.jobId);
    case 'expire':
      return await expireApproval(context, action.jobId);
    case 'recheck budget':
      return await recheckBudget(context, action.jobId, action.revision);
    case 'fail job':
      return await failJob(context, action.jobId, action.reason);
    case 'wake':
      await changeJob(context, action.jobId, (job, now) => ({ ...job, updated_at: now }));
      return;
    case 'grant':
      return await grantWanted(context, action.jobId);
    case 'give way':
      return await giveWay(context, action.jobId, action.cycle);
    case 'set aside': {
      const job = await requireJob(context, action.jobId);
      const contested = contestedPaths.put({ project_id, path: action.path });
      return await context.table.commit([
        ...jobWrites(job, { ...job, behind: action.path }),
        contested,
      ]);
    }
    case 'forget path':
      return await context.table.commit([
        contestedPaths.discard({ project_id, path: action.path }),
      ]);
    case 'withdraw':
      return await context.table.commit([offers.remove(action.offer)]);
    case 'offer': {
      const offer = { ...action.work, project_id, sent_at: context.now() };
      await context.table.commit([offers.create(offer), leases.absent(offer)]);
      return await context.offers.send(message);
    }
    case 'resend': {
      const offer = { ...action.offer, ...action.work, sent_at: context.now() };
      await context.table.commit([offers.replace(offer)]);
      return await context.offers.send(message);
    }
  }
}

async function checkHead(context: Context, { repository }: Snapshot): Promise<void> {
  const project = await requireProject(context, repository.project_id);
  const checked_at = context.now();
  const { branch, head, error } = await lookUpHead(context, project);
  const learntBranch = project.branch === null && branch !== null;
  // A new head may be the one that mends a failing sync, so it does not wait out the back-off.
  const isNewHead = head !== null && head !== repository.head;
  const sync_failure = isNewHead ? null : repository.sync_failure;
  const isBack = head !== null && repository.head === null;
  const found = { head, checked_at, check_error: error, outage: isBack ? null : repository.outage };
  await context.table.commit([
    repositories.replace({ ...repository, ...found, sync_failure }),
    ...(learntBranch ? [projects.replace({ ...project, branch })] : []),
  ]);
}

async function failJob(context: Context, jobId: string, reason: string): Promise<void> {
  const job = await requireJob(context, jobId);
  if (job.phase !== 'ready') return;
  await context.table.commit(
    jobWrites(job, closeJob(job, { as: 'failed', reason }, context.now())),
  );
  context.log.info('Job cannot run', { project_id: job.project_id, job_id: jobId, reason });
}
