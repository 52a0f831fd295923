import { z } from 'zod';

export interface StreamEvent {
  event: string;
  id?: string;
  data: object;
}

export const EVENT_STREAM = {
  200: {
    description:
      '`log` events, and at the end `complete` or `error` with the result. The answer comes as ' +
      'soon as there is news, and within 25 s: ask again with `Last-Event-ID` or `cursor`.',
    content: { 'text/event-stream': { schema: z.string() } },
  },
};

/** An HTTP API can't stream, so each answer is short. An EventSource reconnects by itself. */
export function eventStream(events: StreamEvent[]): Response {
  const texts = events.map(
    ({ event, id, data }) =>
      `event: ${event}\n${id ? `id: ${id}\n` : ''}data: ${JSON.stringify(data)}\n\n`,
  );
  const headers = { 'content-type': 'text/event-stream', 'cache-control': 'no-store' };
  return new Response(`retry: 250\n\n${texts.join('')}`, { headers });
}
