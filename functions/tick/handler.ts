import type { SQSBatchResponse } from 'aws-lambda';
import { tick } from '../../lib/domain/brain/tick.ts';
import type { Context } from '../../lib/domain/context.ts';
import { publishDueTicks } from '../../lib/domain/cron/ticks.ts';
import { resendDueErrands } from '../../lib/domain/errands/resend.ts';

/** Called by the schedule and by the half-minute queue. Neither event says anything. */
export function createTickHandler(context: Context): () => Promise<SQSBatchResponse> {
  return async () => {
    // Side by side and each to its end, so that a failure of one costs the others nothing.
    const parts = [tick, publishDueTicks, resendDueErrands].map((part) => part(context));
    await Promise.allSettled(parts);
    await Promise.all(parts);
    return { batchItemFailures: [] };
  };
}
