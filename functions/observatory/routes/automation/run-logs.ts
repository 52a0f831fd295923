import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { FlowName } from '../../../../lib/domain/flows/kinds.ts';
import { followRun, type RunProgress, runLogs } from '../../../../lib/domain/runs/logs.ts';
import { RunCursor, RunLogQuery } from '../../../../lib/domain/runs/requests.ts';
import { StepLine } from '../../../../lib/domain/runs/view.ts';
import { json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { EVENT_STREAM, eventStream } from '../event-stream.ts';
import { RunPath } from './parameters.ts';

const Resume = z.object({ 'last-event-id': RunCursor.optional() });
const Cursor = z.strictObject({ cursor: RunCursor.optional() });

/** An answer arrives whole, so only its last line needs the id, which is long. */
function streamOf({ logs, cursors, ending }: RunProgress): Response {
  const id = cursors.map(({ attempt, sequence }) => `${attempt}:${sequence}`).join(',');
  const lines = logs.map((data) => ({ event: 'log', data, ...(data === logs.at(-1) && { id }) }));
  const event = ending?.has_succeeded ? 'complete' : 'error';
  return eventStream([...lines, ...(ending ? [{ event, data: ending.run }] : [])]);
}

export const runLogRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/pipeline-runs/{runId}/logs',
      summary: "Read the log of each step's latest attempt",
      ...requires('jobs:read'),
      request: { params: RunPath, query: RunLogQuery },
      responses: {
        200: json(
          z.object({ logs: z.array(StepLine), has_more: z.boolean() }),
          'The lines, step by step',
        ),
      },
    }),
    async (http) =>
      http.json(
        await runLogs(http.var.context, http.req.valid('param').runId, http.req.valid('query')),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/pipeline-runs/{runId}/stream',
      summary: 'Follow all steps until the run ends',
      ...requires('jobs:read'),
      request: { params: RunPath, query: Cursor, headers: Resume },
      responses: EVENT_STREAM,
    }),
    async (http) => {
      const cursor = http.req.valid('header')['last-event-id'] ?? http.req.valid('query').cursor;
      return streamOf(
        await followRun(http.var.context, http.req.valid('param').runId, undefined, cursor),
      );
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/pipeline-runs/{runId}/steps/{name}/stream',
      summary: 'Follow one step until it ends',
      ...requires('jobs:read'),
      request: { params: RunPath.extend({ name: FlowName }), query: Cursor, headers: Resume },
      responses: EVENT_STREAM,
    }),
    async (http) => {
      const { runId, name } = http.req.valid('param');
      const cursor = http.req.valid('header')['last-event-id'] ?? http.req.valid('query').cursor;
      return streamOf(await followRun(http.var.context, runId, name, cursor));
    },
  );
