import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  AddDependency,
  addDependency,
  removeDependency,
} from '../../../lib/domain/graph/dependencies.ts';
import {
  getJobContext,
  getRelations,
  getTree,
  JobContext,
  JobTree,
  Relations,
} from '../../../lib/domain/graph/relations.ts';
import { Reference } from '../../../lib/domain/input/fields.ts';
import { body, json, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { JobPath } from './parameters.ts';

const Success = z.object({ success: z.boolean(), message: z.string() });

export const graphRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/tree',
      summary: 'Get a job with its children and theirs',
      ...requires('jobs:read'),
      request: { params: JobPath },
      responses: { 200: json(JobTree, 'The tree') },
    }),
    async (http) => http.json(await getTree(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/context',
      summary: 'Get a job with its family, its relations and its last attempt',
      ...requires('jobs:read'),
      request: { params: JobPath },
      responses: { 200: json(JobContext, 'The context') },
    }),
    async (http) =>
      http.json(await getJobContext(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/dependencies',
      summary: 'List what a job depends on, and what depends on it',
      ...requires('jobs:read'),
      request: { params: JobPath },
      responses: { 200: json(Relations, 'Up to 100 of each') },
    }),
    async (http) =>
      http.json(await getRelations(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/dependencies',
      summary: 'Make a job wait for another',
      ...requires('jobs:write', { isForJobs: true }),
      request: { params: JobPath, body: body(AddDependency) },
      responses: { 201: json(Success, 'It waits') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      const request = http.req.valid('json');
      await addDependency(http.var.context, job_id, request);
      const message = `${job_id} depends on ${request.related_job_id}.`;
      return http.json({ success: true, message }, 201);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/jobs/{job_id}/dependencies/{related_job_id}',
      summary: 'Stop a job from waiting for another',
      ...requires('jobs:write'),
      request: { params: JobPath.extend({ related_job_id: Reference }) },
      responses: { 200: json(Success, 'It does not') },
    }),
    async (http) => {
      const { job_id, related_job_id } = http.req.valid('param');
      await removeDependency(http.var.context, job_id, related_job_id);
      const message = `${job_id} no longer depends on ${related_job_id}.`;
      return http.json({ success: true, message }, 200);
    },
  );
