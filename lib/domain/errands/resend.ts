import type { Context } from '../context.ts';
import { errands, sendErrand } from './store.ts';

/** The rest wait for the next tick, so that a backlog can't keep this one from ending. */
const MOST_PER_TICK = 500;
const AT_ONCE = 50;

/** For a later try, and for a first one whose message was lost. */
export async function resendDueErrands(context: Context): Promise<void> {
  const now = context.now();
  const options = { index: 'gsi1', limit: MOST_PER_TICK, pageSize: AT_ONCE } as const;
  const sending: Promise<void>[] = [];
  for await (const errand of context.table.rows(errands, {}, options)) {
    if (errand.due_at > now) break;
    if (sending.push(sendErrand(context, errand)) === AT_ONCE) await Promise.all(sending.splice(0));
  }
  await Promise.all(sending);
}
