import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { getBrainStatus, getStatus } from '../../../lib/domain/status/queries.ts';
import { BrainStatus, Status } from '../../../lib/domain/status/schema.ts';
import { json, router } from '../declare.ts';
import { BY_PROJECT, OPEN_TO_ALL, requires } from '../guards.ts';
import { ProjectFilter } from './parameters.ts';

export const statusRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/health',
      summary: 'Check that the API answers',
      ...OPEN_TO_ALL,
      responses: { 200: json(z.object({ status: z.literal('ok') }), 'It does') },
    }),
    (http) => http.json({ status: 'ok' as const }, 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/status',
      summary: 'Show the brain, the arms and the live work of each project',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: ProjectFilter },
      responses: { 200: json(Status, 'The status') },
    }),
    async (http) =>
      http.json(await getStatus(http.var.context, http.req.valid('query').project_id), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/brain',
      summary: 'Show the brain',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: ProjectFilter },
      responses: { 200: json(BrainStatus, 'The brain') },
    }),
    async (http) =>
      http.json(await getBrainStatus(http.var.context, http.req.valid('query').project_id), 200),
  );
