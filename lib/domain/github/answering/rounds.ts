/** One of Cirrata's pull requests goes back to the agent one round at a time, and not for ever. */
import type { Write } from '../../../aws/row-type.ts';
import type { Context } from '../../context.ts';
import { hasEnded } from '../../runs/schema.ts';
import { requireRun } from '../../runs/store.ts';
import { newOwnPull, type OwnPull, ownPulls } from '../store.ts';
import { BranchBusy, Declined } from './declined.ts';
import type { Finding } from './examine.ts';

/** A fix that fails its check starts the next round, with no person to stop the spending. */
export const MOST_ROUNDS = 5;

export async function isBusy(context: Context, pull: OwnPull | null): Promise<boolean> {
  return pull?.run_id ? !hasEnded((await requireRun(context, pull.run_id)).status) : false;
}

/** Throws `Declined` or `BranchBusy`. Of several events at once, only one can commit these. */
export async function roundWrites(
  context: Context,
  project_id: string,
  { kind, number, own }: Finding,
  run_id: string,
): Promise<Write[]> {
  if (!own) return [];
  const stored = await context.table.get(ownPulls, { project_id, number });
  const before = stored?.head === own.head ? stored : newOwnPull(project_id, number, own.head);
  if (kind === 'check' && before.failed_sha === own.sha) {
    throw new Declined('Another failed check has sent this commit back to the agent already.');
  }
  if (kind !== 'request' && before.rounds >= MOST_ROUNDS) {
    throw new Declined(
      `This pull request has gone back to the agent ${MOST_ROUNDS} times, which is the limit. ` +
        'For more work on it, mention `@cirrata` in a comment.',
      { number, topic: 'limit' },
    );
  }
  if (await isBusy(context, before)) throw new BranchBusy(number);
  const after = {
    ...before,
    run_id,
    rounds: before.rounds + (kind === 'request' ? 0 : 1),
    failed_sha: kind === 'check' ? own.sha : before.failed_sha,
  };
  return [stored ? ownPulls.replace({ ...after, rev: stored.rev }) : ownPulls.create(after)];
}
