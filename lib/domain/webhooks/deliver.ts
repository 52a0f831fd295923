import type { Performer } from '../errands/outcome.ts';

export const deliverWebhook: Performer = async () => ({ isDone: true });
