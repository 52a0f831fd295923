import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { checkBatch, createBatch } from '../../../lib/domain/batches/create.ts';
import { Batch, BatchError, CreateBatch } from '../../../lib/domain/batches/schema.ts';
import { IdempotencyHeader } from '../../../lib/domain/idempotency/schema.ts';
import { body, json, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { ProjectPath } from './parameters.ts';

export const batchRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/jobs/batch',
      summary: 'Create jobs and their dependencies, all or none',
      ...requires('jobs:write'),
      request: { params: ProjectPath, headers: IdempotencyHeader, body: body(CreateBatch) },
      responses: { 201: json(Batch, 'The jobs, by their keys') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const request = {
        idempotency_key: http.req.valid('header')['idempotency-key'],
        ...http.req.valid('json'),
      };
      return http.json(await createBatch(http.var.context, project_id, request), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/jobs/batch/validate',
      summary: 'Check a batch, and create nothing',
      ...requires('jobs:write'),
      request: { params: ProjectPath, body: body(CreateBatch) },
      responses: {
        200: json(z.object({ valid: z.boolean(), errors: z.array(BatchError) }), 'What is wrong'),
      },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const errors = await checkBatch(http.var.context, project_id, http.req.valid('json'));
      return http.json({ valid: errors.length === 0, errors }, 200);
    },
  );
