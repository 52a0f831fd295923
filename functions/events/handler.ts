import type { SQSBatchResponse } from 'aws-lambda';
import { z } from 'zod';
import { TaskFacts } from '../../lib/aws/tasks.ts';
import { hearOfTask } from '../../lib/domain/arms/lifecycle.ts';
import type { Context } from '../../lib/domain/context.ts';
import { hearCronTick } from '../../lib/domain/cron/ticks.ts';
import { performErrand } from '../../lib/domain/errands/perform.ts';
import { ErrandMessage } from '../../lib/domain/errands/store.ts';
import { hearAppEvent } from '../../lib/domain/events/from-bus.ts';
import { hearOfEvent } from '../../lib/domain/events/record.ts';

const Messages = z.object({ Records: z.array(z.object({ body: z.string() })) });
const Envelope = z.object({
  id: z.string(),
  source: z.string(),
  'detail-type': z.string(),
  detail: z.unknown(),
});
const Stored = z.object({ project_id: z.string(), event_id: z.string() });

/** No message is handed back: an errand's row says when it is tried again. */
export function createEventsHandler(
  context: Context,
): (event: unknown) => Promise<SQSBatchResponse> {
  return async (event) => {
    const messages = Messages.safeParse(event).data?.Records;
    if (messages) await Promise.all(messages.map(({ body }) => runErrand(context, body)));
    else await hear(context, event);
    return { batchItemFailures: [] };
  };
}

async function runErrand(context: Context, body: string): Promise<void> {
  try {
    await performErrand(context, ErrandMessage.parse(JSON.parse(body)).id);
  } catch (error) {
    context.log.error('An errand failed', { body, error });
  }
}

async function hear(context: Context, event: unknown): Promise<void> {
  try {
    const { id, source, 'detail-type': type, detail } = Envelope.parse(event);
    if (type.startsWith('app.')) return await hearAppEvent(context, { id, source, type, detail });
    if (type === 'cron.tick') return await hearCronTick(context, detail);
    if (!type.startsWith('github.')) return await hearOfTask(context, TaskFacts.parse(detail));
    const { project_id, event_id } = Stored.parse(detail);
    await hearOfEvent(context, project_id, event_id);
  } catch (error) {
    if (!(error instanceof z.ZodError)) throw error;
    // Another delivery would fare no better. The fleet's sweep finds a task that has ended.
    context.log.error('An event could not be read', { error });
  }
}
