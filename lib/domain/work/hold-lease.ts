import type { Stored, Write } from '../../aws/row-type.ts';
import { auditWrite } from '../activity/store.ts';
import { advanceArm } from '../arms/states.ts';
import { arms, requireLiveArm } from '../arms/store.ts';
import { attempts, requireAttempt } from '../attempts/store.ts';
import { nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { jobWrites, requireJob } from '../jobs/store.ts';
import { later } from '../time.ts';
import { briefFor } from './briefs.ts';
import { type Command, isStopping, MOST_PROMPTS } from './commands.ts';
import { endLease, withResult } from './end-lease.ts';
import { requireInStep } from './holder.ts';
import { attemptOf, requireKind } from './lease-kinds.ts';
import type { Brief, Pulse, PushIntent, Report } from './protocol.ts';
import { ownPushWrite } from './pushes.ts';
import { LEASE_MS, type Lease, type WorkKind } from './schema.ts';
import { leases, underLease } from './store.ts';

/** Reports that any work may end with, and those that belong to one kind. */
const REPORTED_BY: Record<Report['outcome'], WorkKind | 'any'> = {
  interrupted: 'any',
  crashed: 'any',
  postponed: 'any',
  failed: 'any',
  succeeded: 'job',
  'pushed earlier': 'job',
  parked: 'job',
  leaking: 'job',
  merged: 'land',
  synced: 'sync',
};

/** Safe to repeat, for an arm that did not get the answer. */
export async function acknowledge(context: Context, held: Stored<Lease>): Promise<Brief> {
  const brief = await briefFor(context, held);
  await underLease(context, held, async (lease) => {
    if (lease.acknowledged) return;
    const now = context.now();
    const arm = await requireLiveArm(context, lease.arm_id);
    requireInStep(arm, lease);
    const model_key_id = brief.kind === 'job' ? brief.model_key_id : null;
    const writes: Write[] = [
      leases.replace({ ...renewed(lease, now), acknowledged: true, model_key_id }),
      arms.replace(advanceArm(arm, 'TASK_ACKNOWLEDGED', now)),
      ...handOverWrites(context, brief),
    ];
    if (brief.kind === 'job') {
      const attempt = await requireAttempt(context, brief.job.id, attemptOf(lease).attempt_number);
      const started = { harness: brief.harness, execution_started_at: now };
      writes.push(attempts.replace({ ...attempt, ...started }));
    }
    await context.table.commit(writes);
  });
  return brief;
}

/** After a leak, this tells which jobs have had the secret. */
function handOverWrites(context: Context, brief: Brief): Write[] {
  if (brief.kind === 'sync' || brief.provisions.secrets.length === 0) return [];
  const keys = brief.provisions.secrets.map(({ key }) => key).join(', ');
  const text = `${brief.kind === 'job' ? 'It' : 'The verify command for its work'} was given ${keys}.`;
  const what = { type: 'secret', action: 'secret.use', target: keys, text } as const;
  const { project_id } = brief.source;
  return (brief.kind === 'job' ? [brief.job] : brief.jobs).map(({ id, title }) =>
    auditWrite(context, { ...what, project_id, job_id: id, job_title: title }),
  );
}

function renewed(lease: Stored<Lease>, now: string): Stored<Lease> {
  return { ...lease, heard_at: now, expires_at: later(now, LEASE_MS) };
}

export function renewLease(
  context: Context,
  held: Stored<Lease>,
  { vitals = held.vitals, delivered = [] }: Pulse,
): Promise<Command[]> {
  return underLease(context, held, async (lease) => {
    if (!lease.acknowledged) throw new Conflict('Acknowledge the work before renewing its lease.');
    const commands = lease.commands.filter((one) => !('id' in one && delivered.includes(one.id)));
    await context.table.commit([
      leases.replace({ ...renewed(lease, context.now()), vitals, commands }),
      ...(delivered.length > 0 ? await markHeard(context, lease, delivered) : []),
    ]);
    return commands;
  });
}

async function markHeard(context: Context, lease: Lease, ids: string[]): Promise<Write[]> {
  const job = await requireJob(context, attemptOf(lease).job_id);
  const heard = job.prompts.filter(({ id }) => ids.includes(id)).map(({ text }) => text);
  return jobWrites(job, {
    ...job,
    prompts: job.prompts.filter(({ id }) => !ids.includes(id)),
    heard_prompts: [...job.heard_prompts, ...heard].slice(-MOST_PROMPTS),
  });
}

/** The last check before a push. If the work is to stop, it records nothing and says so. */
export function recordPush(
  context: Context,
  held: Stored<Lease>,
  { push, result }: PushIntent,
): Promise<Command[]> {
  return underLease(context, held, async (lease) => {
    if (isStopping(lease.commands)) return lease.commands;
    const now = context.now();
    const writes = [
      leases.replace({ ...renewed(lease, now), push }),
      ...(push ? [ownPushWrite(lease, push, now)] : []),
    ];
    if (result) {
      const attempt = await requireAttempt(context, lease.work_id, attemptOf(lease).attempt_number);
      writes.push(attempts.replace(await withResult(context, attempt, result)));
    }
    await context.table.commit(writes);
    return lease.commands;
  });
}

export async function report(
  context: Context,
  held: Stored<Lease>,
  { vitals = held.vitals, ...ending }: Report & Pick<Pulse, 'vitals'>,
): Promise<void> {
  const kind = REPORTED_BY[ending.outcome];
  if (kind !== 'any') requireKind(held, kind);
  await underLease(context, held, (lease) => endLease(context, { ...lease, vitals }, ending));
  await nudgeProject(context, held.project_id);
}
