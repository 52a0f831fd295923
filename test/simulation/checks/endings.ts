import { isClosed } from '../../../lib/domain/jobs/phases.ts';
import { haltIn } from '../../../lib/domain/work/commands.ts';
import { CONFIG } from '../actors/setup.ts';

/** A job that does not get done needs a reason that the simulation knows of too. */
export function watchEndings(world) {
  /** By job: the leases that it has lost since it was last opened. */
  const losses = new Map();
  const everUndone = new Set();
  const everCancelled = new Set();
  const upstreamOf = (job) => job.waits.filter(({ relation }) => relation === 'blocks');

  const REASONS = {
    failed: (job, { ending }) =>
      (ending?.outcome === 'failed' && job.title.endsWith('failer')) ||
      losses.get(job.id) >= CONFIG.recovery.tries,
    upstream_failed: (job) => upstreamOf(job).some(({ on }) => everUndone.has(on)),
    cancelled: (job, { what, job_id }) =>
      (job_id === job.id &&
        ['cancel', 'cancel run', 'reject stuck', 'reject run'].includes(what)) ||
      (what === 'cancel run' && job_id === job.parent_id) ||
      everCancelled.has(job.parent_id),
  };

  function noteEnd(call, lease) {
    const job_id = lease.attempts[0]?.job_id;
    const isLost = !call.ending || call.ending.outcome === 'crashed';
    // Work that was told to stop has lost nothing, however its lease then ends.
    if (isLost && !haltIn(lease.commands)) losses.set(job_id, (losses.get(job_id) ?? 0) + 1);
  }

  function judgeChange(call, before, job) {
    if (isClosed(before) && !isClosed(job)) losses.delete(job.id);
    if (before.phase === 'done' && job.phase !== 'done') {
      world.violate('no job lost', `${job.id} was done, and is ${job.phase}`);
    }
    const how = job.failure_disposition;
    if (how === null || how === before.failure_disposition) return;
    everUndone.add(job.id);
    if (how === 'cancelled') everCancelled.add(job.id);
    const isForItsStep =
      job.step?.name === null && [...everUndone].some((id) => id.startsWith(`${job.id}.`));
    if (isForItsStep || REASONS[how](job, call)) return;
    world.violate('no job lost', `${job.id} is ${how} without cause: ${job.close_reason}`);
  }

  return {
    committed(call, changes) {
      for (const { kind, before, after } of changes) {
        if (kind === 'lease' && !after) noteEnd(call, before);
        if (kind === 'job' && before) judgeChange(call, before, after);
      }
    },
    ended() {
      for (const job of world.store.all('job')) {
        const hasCause = upstreamOf(job).some(({ on }) => world.job(on).phase === 'cancelled');
        if (job.failure_disposition === 'upstream_failed' && !hasCause) {
          world.violate('no job lost', `${job.id} was not revived with what it depends on`);
        }
        if (job.step?.name === null) continue;
        const type = `system.job.${job.failure_disposition ?? 'completed'}`;
        const its = world.published.filter(({ detail }) => detail.job_id === job.id);
        const isTold = (event) => event.type === type || event.type.endsWith('.upstream_failed');
        if (!its.some(isTold)) world.violate('no job lost', `${type} of ${job.id} never came`);
      }
    },
  };
}
