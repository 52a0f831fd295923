import { isDeepStrictEqual } from 'node:util';
import type { Stored, Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import type { TaskFacts } from '../../aws/tasks.ts';
import { BRAIN } from '../activity/schema.ts';
import { auditWrite } from '../activity/store.ts';
import { nudgeFleet, nudgeProject } from '../brain/nudge.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { idsInToken, mintToken, tokenMatches } from '../tokens/opaque.ts';
import { releaseWrites } from './dismissal.ts';
import type { ArmRow, ArmState, Standing } from './schema.ts';
import { type ArmEvent, advanceArm, type Ending, standingOf, stoppedArm } from './states.ts';
import { arms, requireLiveArm } from './store.ts';
import { afterNews, armIdOf, isTaskOf } from './task-news.ts';

/** What hearing from an arm means, in the states where it means something. */
const ON_HEARTBEAT: Partial<Record<ArmState, ArmEvent>> = {
  starting: 'HARNESS_CONNECTED',
  disconnected: 'CONNECTION_RESTORED',
};

/** Anyone who may describe the task can read the launch code, so it is good only once. */
export function registerArm(
  context: Context,
  launchCode: string,
): Promise<{ arm_id: string; token: string }> {
  return retryOnConflict(async () => {
    const [id] = idsInToken(launchCode, 'launch') ?? [];
    const arm = id ? await context.table.get(arms, { id }) : null;
    if (!arm || !tokenMatches(launchCode, arm.token_hash)) {
      throw new Unauthenticated('This launch code is not known, or has been used.');
    }
    const now = context.now();
    const { token, hash } = mintToken(context, 'arm', [arm.id]);
    const started = advanceArm(arm, 'PROCESS_STARTED', now);
    await context.table.commit([
      arms.replace({ ...started, token_hash: hash, last_seen_at: now }),
      armAuditWrite(context, arm, 'start', null),
    ]);
    return { arm_id: arm.id, token };
  });
}

export function hearFromArm(context: Context, id: string): Promise<Standing> {
  return retryOnConflict(async () => {
    const arm = await requireLiveArm(context, id);
    const now = context.now();
    const event = ON_HEARTBEAT[arm.state];
    const heard = event ? advanceArm(arm, event, now) : arm;
    const times = { last_seen_at: now, ready_at: arm.ready_at ?? now };
    await context.table.commit([arms.replace({ ...heard, ...times })]);
    return standingOf(heard);
  });
}

/** The arm says that it is about to exit. */
export async function armLeaves(context: Context, id: string, reason: string): Promise<void> {
  await retryOnConflict(async () => {
    const arm = await context.table.get(arms, { id });
    if (!arm || arm.state === 'stopped') return;
    await markStopped(context, arm, { reason: arm.dismissal?.reason ?? reason, has_failed: false });
  });
  await nudgeFleet(context);
}

export async function hearOfTask(context: Context, task: TaskFacts): Promise<void> {
  const id = armIdOf(task);
  if (!id) return;
  await retryOnConflict(async () => {
    const before = await context.table.get(arms, { id });
    if (!before || !isTaskOf(before, task)) return;
    const arm = afterNews(before, task, context.now());
    if (isDeepStrictEqual(arm, before)) return;
    const release = arm.dismissal ? await releaseWrites(context, before, arm.dismissal.reason) : [];
    const hasStopped = arm.state !== before.state;
    const entry = hasStopped ? [armAuditWrite(context, arm, 'stop', arm.stop_reason)] : [];
    await context.table.commit([arms.replace(arm), ...release, ...entry]);
    if (hasStopped) await announceStop(context, before, arm.stop_reason);
    await nudgeFleet(context);
  });
}

export async function markStopped(
  context: Context,
  arm: Stored<ArmRow>,
  ending: Ending,
): Promise<void> {
  await context.table.commit([
    arms.replace(stoppedArm(arm, ending, context.now())),
    armAuditWrite(context, arm, 'stop', ending.reason),
  ]);
  await announceStop(context, arm, ending.reason);
}

function armAuditWrite(
  context: Context,
  { id }: ArmRow,
  verb: 'start' | 'stop',
  reason: string | null,
): Write {
  const text = verb === 'start' ? `${id} has started.` : `${id} has stopped. ${reason ?? ''}`;
  const what = { action: `arm.${verb}`, target: id, reason, text };
  return auditWrite(context, { type: 'arm', actor: BRAIN, ...what });
}

/** If the arm held a lease, its project's next cycle finds the arm stopped and takes it back. */
async function announceStop(context: Context, arm: ArmRow, reason: string | null): Promise<void> {
  context.log.info('Arm stopped', { arm_id: arm.id, reason });
  if (arm.work) await nudgeProject(context, arm.work.project_id);
}
