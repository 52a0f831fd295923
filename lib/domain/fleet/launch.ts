import { TaskNotStarted } from '../../aws/errors.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { markStopped } from '../arms/lifecycle.ts';
import { newArmId } from '../arms/schema.ts';
import { newArm } from '../arms/states.ts';
import { arms, requireArm } from '../arms/store.ts';
import type { Context } from '../context.ts';
import { mintToken } from '../tokens/opaque.ts';
import type { Launch } from './decide.ts';

type Answer = { task_arn: string; spot: boolean } | { refusal: string };

export async function launchArms(context: Context, launch: Launch): Promise<void> {
  const now = context.now();
  const fresh = Array.from({ length: launch.count }, () => newArmId(context.randomHex));
  // None may outlast the cycle, or the next would count while this one still launches.
  await Promise.all(
    [...launch.requested, ...fresh].map((id) =>
      launchArm(context, id, launch.spot, now).catch((error: unknown) => {
        // Its row, if it has one, holds its place until a sweep has found its task or none.
        context.log.error('A launch was cut short', { arm_id: id, error });
      }),
    ),
  );
}

async function launchArm(context: Context, id: string, spot: boolean, now: string): Promise<void> {
  const { token, hash } = mintToken(context, 'launch', [id]);
  if (!(await enrol(context, id, hash, now))) return;
  const answer = await startTask(context, id, token, spot);
  await retryOnConflict(async () => {
    const arm = await requireArm(context, id);
    if (!('refusal' in answer)) {
      return await context.table.commit([arms.replace({ ...arm, ...answer })]);
    }
    const reason = `ECS did not start it: ${answer.refusal}`;
    if (arm.state !== 'stopped') await markStopped(context, arm, { reason, has_failed: true });
  });
}

/** The row comes first, so that no task runs uncounted. False for a request just taken back. */
function enrol(context: Context, id: string, token_hash: string, now: string): Promise<boolean> {
  return retryOnConflict(async () => {
    const request = await context.table.get(arms, { id });
    if (request?.dismissal) return false;
    const arm = { ...newArm(id, now), token_hash };
    await context.table.commit([
      request
        ? arms.replace({ ...arm, paused: request.paused, rev: request.rev })
        : arms.create(arm),
    ]);
    return true;
  });
}

/** Only a plain refusal leads to a second request: after a lost answer it could make two tasks. */
async function startTask(
  context: Context,
  id: string,
  launchCode: string,
  spot: boolean,
): Promise<Answer> {
  try {
    return { task_arn: await context.tasks.start(id, launchCode, { spot }), spot };
  } catch (error) {
    if (!(error instanceof TaskNotStarted)) throw error;
    if (!spot) return { refusal: error.message };
    context.log.info('Spot refused an arm', { arm_id: id, reason: error.message });
    return await startTask(context, id, launchCode, false);
  }
}
