import { createRoute } from '@hono/zod-openapi';
import { IdempotencyHeader } from '../../../lib/domain/idempotency/schema.ts';
import { createJobForCaller } from '../../../lib/domain/jobs/for-caller.ts';
import { getJob, listJobs } from '../../../lib/domain/jobs/queries.ts';
import { AskedJob, JobQuery, UpdateJob } from '../../../lib/domain/jobs/requests.ts';
import { updateJob } from '../../../lib/domain/jobs/update.ts';
import { Job, JobList } from '../../../lib/domain/jobs/view.ts';
import { body, json, router } from '../declare.ts';
import { BY_PROJECT, requires } from '../guards.ts';
import { JobPath, ProjectPath } from './parameters.ts';

export const jobRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/jobs',
      summary: 'Create a job',
      ...requires('jobs:write', { isForJobs: true }),
      request: { params: ProjectPath, headers: IdempotencyHeader, body: body(AskedJob) },
      responses: { 201: json(Job, 'The new job') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const request = http.req.valid('json');
      const idempotencyKey = http.req.valid('header')['idempotency-key'];
      return http.json(
        await createJobForCaller(http.var.context, project_id, request, idempotencyKey),
        201,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/jobs',
      summary: "List a project's jobs, newest first",
      ...requires('jobs:read'),
      request: { params: ProjectPath, query: JobQuery.omit({ project_id: true, org_id: true }) },
      responses: { 200: json(JobList, 'A page of jobs') },
    }),
    async (http) => {
      const query = { ...http.req.valid('query'), ...http.req.valid('param') };
      return http.json(await listJobs(http.var.context, query), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs',
      summary: 'List the jobs of all projects, newest first',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: JobQuery },
      responses: { 200: json(JobList, 'A page of jobs') },
    }),
    async (http) => http.json(await listJobs(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}',
      summary: 'Get a job',
      ...requires('jobs:read'),
      request: { params: JobPath },
      responses: { 200: json(Job, 'The job') },
    }),
    async (http) => http.json(await getJob(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/jobs/{job_id}',
      summary: 'Change a job. The phase cancelled stops it, and ready runs a cancelled one again',
      ...requires('jobs:write', { isForJobs: true }),
      request: { params: JobPath, body: body(UpdateJob) },
      responses: { 200: json(Job, 'The job') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      return http.json(await updateJob(http.var.context, job_id, http.req.valid('json')), 200);
    },
  );
