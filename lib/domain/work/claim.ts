import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { ArmRow, Standing } from '../arms/schema.ts';
import { advanceArm, isAvailable, standingOf } from '../arms/states.ts';
import { arms, leaseOf, requireLiveArm } from '../arms/store.ts';
import { startAttempt } from '../attempts/start.ts';
import { attempts as attemptRows } from '../attempts/store.ts';
import { modeOf } from '../brain/modes.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { waitingStateOf } from '../jobs/states.ts';
import { jobWrites, requireJob } from '../jobs/store.ts';
import { LARGEST_BATCH } from '../landing/schema.ts';
import { MERGE } from '../queues/schema.ts';
import { readList } from '../queues/store.ts';
import { LONG_AGO, later } from '../time.ts';
import { mintToken } from '../tokens/opaque.ts';
import { endLease } from './end-lease.ts';
import type { Claim } from './protocol.ts';
import { ACKNOWLEDGE_MS, type AttemptKey, type Lease, type Offer } from './schema.ts';
import { leases, offers } from './store.ts';

interface Start {
  attempts: AttemptKey[];
  token: string;
  hash: string;
  writes: Write[];
}

/**
 * Gives the arm the project's first open offer, or null if there is none. One transaction
 * takes the offer away and makes the lease, so an offer that arrives twice is claimed once.
 */
export async function claimWork(
  context: Context,
  armId: string,
  projectId: string,
): Promise<{ claim: Claim | null; standing: Standing }> {
  await retryOnConflict(() => releaseUnheardClaim(context, armId));
  return await retryOnConflict(async () => {
    const arm = await requireLiveArm(context, armId);
    const standing = standingOf(arm);
    if (standing !== 'serve') await passOn(context, projectId);
    const mayClaim = isAvailable(arm) && (await modeOf(context, projectId)) === 'running';
    return { claim: mayClaim ? await claimFirst(context, arm, projectId) : null, standing };
  });
}

async function claimFirst(
  context: Context,
  arm: Stored<ArmRow>,
  project_id: string,
): Promise<Claim | null> {
  const open = await context.table.list(offers, { project_id });
  for (const offer of open.toSorted((one, other) => (one.rank < other.rank ? -1 : 1))) {
    const start = await startOf(context, offer, arm).catch((error: unknown) => {
      // It stays on offer, and must not keep the arm from those behind it.
      context.log.error('Could not start on an offer', { ...offer, error });
      return null;
    });
    if (start) return await take(context, offer, arm, start);
  }
  return null;
}

/** The arm has used up a message that another could act on, so the brain sends one more now. */
async function passOn(context: Context, project_id: string): Promise<void> {
  const open = await context.table.list(offers, { project_id });
  const offer = open.find(({ sent_at }) => sent_at !== LONG_AGO);
  if (!offer) return;
  await context.table.commit([offers.replace({ ...offer, sent_at: LONG_AGO })]);
  await nudgeProject(context, project_id);
}

/** An arm asks only when it holds nothing. If it has a lease, the answer that gave it was lost. */
async function releaseUnheardClaim(context: Context, armId: string): Promise<void> {
  const lease = await leaseOf(context, await requireLiveArm(context, armId));
  if (!lease) return;
  const message = `The arm ${armId} gave it up without a report.`;
  await endLease(
    context,
    lease,
    lease.acknowledged ? { outcome: 'crashed', message } : { outcome: 'interrupted' },
  );
  await nudgeProject(context, lease.project_id);
}

async function take(
  context: Context,
  offer: Stored<Offer>,
  arm: Stored<ArmRow>,
  { attempts, token, hash, writes }: Start,
): Promise<Claim> {
  const { project_id, work_id, kind } = offer;
  const now = context.now();
  const lease: Lease = {
    project_id,
    work_id,
    kind,
    attempts,
    arm_id: arm.id,
    token_hash: hash,
    acknowledged: false,
    claimed_at: now,
    heard_at: now,
    expires_at: later(now, ACKNOWLEDGE_MS),
    commands: [],
    push: null,
    vitals: null,
    loops: 0,
    model_key_id: null,
  };
  const work = { project_id, work_id, kind, job_id: attempts[0]?.job_id ?? null };
  await context.table.commit([
    offers.remove(offer),
    leases.create(lease),
    arms.replace({ ...advanceArm(arm, 'TASK_ASSIGNED', now), work, has_claimed: true }),
    ...writes,
  ]);
  context.log.info('Claimed', { ...work, arm_id: arm.id });
  return { project_id, kind, attempts, token };
}

/** Null for an offer that is no longer wanted, and that the brain has yet to withdraw. */
async function startOf(context: Context, offer: Offer, arm: ArmRow): Promise<Start | null> {
  if (offer.kind === 'job') return await startJob(context, offer, arm);
  const credential = mintToken(context, 'job', [offer.project_id, offer.work_id]);
  if (offer.kind === 'sync') return { ...credential, attempts: [], writes: [] };

  const front = await readList(context, offer.project_id, MERGE, { limit: LARGEST_BATCH });
  const rows = await Promise.all(front.map(({ job_id }) => requireJob(context, job_id)));
  const waiting = rows.filter((job) => job.landing_since !== null && !job.parked);
  // A lost lander is held against the first job, which then goes alone: the cause may be another.
  const batch = waiting[0]?.lost_tries ? waiting.slice(0, 1) : waiting;
  if (batch.length === 0) return null;
  return {
    ...credential,
    attempts: batch.map((job) => ({ job_id: job.id, attempt_number: job.attempt_count })),
    // Writing the jobs makes this claim and a cancel see each other.
    writes: batch.flatMap((job) => jobWrites(job, { ...job, updated_at: context.now() })),
  };
}

async function startJob(context: Context, offer: Offer, arm: ArmRow): Promise<Start | null> {
  const before = await requireJob(context, offer.work_id);
  if (waitingStateOf(before) !== 'ready') return null;
  const key = { job_id: before.id, attempt_number: before.attempt_count + 1 };
  const ids = [before.project_id, before.id, String(key.attempt_number)];
  const credential = mintToken(context, 'job', ids);
  const by = { agent_id: arm.id, token_hash: credential.hash };
  const { job, attempt } = startAttempt(before, by, context.now());
  const writes = [...jobWrites(before, job), attemptRows.create(attempt)];
  return { ...credential, attempts: [key], writes };
}
