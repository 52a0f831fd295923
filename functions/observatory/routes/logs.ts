import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  followAttempt,
  followJob,
  getLogs,
  type Progress,
} from '../../../lib/domain/logs/follow.ts';
import { LogPage, LogQuery, StreamCursor } from '../../../lib/domain/logs/schema.ts';
import { json, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { AttemptPath, JobPath } from './parameters.ts';

const Resume = z.object({ 'last-event-id': StreamCursor.optional() });
const Cursor = z.strictObject({ cursor: StreamCursor.optional() });

const EVENT_STREAM = {
  200: {
    description:
      '`log` events, and at the end `complete` or `error` with the result. The answer comes as ' +
      'soon as there is news, and within 25 s: ask again with `Last-Event-ID` or `cursor`.',
    content: { 'text/event-stream': { schema: z.string() } },
  },
};

/** An HTTP API can't stream, so each answer is short. An EventSource reconnects by itself. */
function eventStream({ attempt, logs, result }: Progress): Response {
  const events = logs.map(
    (log) => `event: log\nid: ${attempt}:${log.sequence}\ndata: ${JSON.stringify(log)}\n\n`,
  );
  if (result) {
    const name = result.status === 'succeeded' ? 'complete' : 'error';
    events.push(`event: ${name}\ndata: ${JSON.stringify(result)}\n\n`);
  }
  const headers = { 'content-type': 'text/event-stream', 'cache-control': 'no-store' };
  return new Response(`retry: 250\n\n${events.join('')}`, { headers });
}

export const logRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/attempts/{attempt_num}/logs',
      summary: "Read an attempt's log",
      ...requires('jobs:read'),
      request: {
        params: AttemptPath,
        query: LogQuery,
      },
      responses: { 200: json(LogPage, 'The lines after that sequence number') },
    }),
    async (http) => {
      const { job_id, attempt_num } = http.req.valid('param');
      const { after } = http.req.valid('query');
      return http.json(await getLogs(http.var.context, job_id, attempt_num, after), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/stream',
      summary: 'Follow a job from its latest attempt until it ends',
      ...requires('jobs:read'),
      request: { params: JobPath, query: Cursor, headers: Resume },
      responses: EVENT_STREAM,
    }),
    async (http) => {
      const cursor = http.req.valid('header')['last-event-id'] ?? http.req.valid('query').cursor;
      return eventStream(await followJob(http.var.context, http.req.valid('param').job_id, cursor));
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/attempts/{attempt_num}/stream',
      summary: 'Follow one attempt until it ends',
      ...requires('jobs:read'),
      request: { params: AttemptPath, query: Cursor, headers: Resume },
      responses: EVENT_STREAM,
    }),
    async (http) => {
      const { job_id, attempt_num } = http.req.valid('param');
      const cursor = http.req.valid('header')['last-event-id'] ?? http.req.valid('query').cursor;
      return eventStream(await followAttempt(http.var.context, job_id, attempt_num, cursor));
    },
  );
