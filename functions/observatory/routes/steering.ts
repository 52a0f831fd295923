import { createRoute } from '@hono/zod-openapi';
import type { MiddlewareHandler } from 'hono';
import { z } from 'zod';
import type { Mode } from '../../../lib/domain/brain/schema.ts';
import { Job } from '../../../lib/domain/jobs/view.ts';
import { getBrainStatus } from '../../../lib/domain/status/queries.ts';
import { BrainStatus } from '../../../lib/domain/status/schema.ts';
import { setMode } from '../../../lib/domain/steering/brain.ts';
import {
  PromptRequest,
  pauseJob,
  promptJob,
  resumeJob,
} from '../../../lib/domain/steering/jobs.ts';
import { body, json, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { JobPath, ProjectFilter } from './parameters.ts';

const THE_JOB = { 200: json(Job, 'The job') };

const Verb = z.enum(['pause', 'resume', 'stop']);
const MODES: Record<z.infer<typeof Verb>, Mode> = {
  pause: 'paused',
  resume: 'running',
  stop: 'stopped',
};

const MAY_STEER_BRAIN = requires('projects:write', { on: ['project_id'] });

/** No body is no bad JSON. One with the wrong type is not passed over: that would stop all work. */
const withoutEmptyBody: MiddlewareHandler = async ({ req }, next) => {
  if ((await req.text()) === '') req.raw.headers.delete('content-type');
  else req.raw.headers.set('content-type', 'application/json');
  await next();
};

export const steeringRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/pause',
      summary: 'Pause a job. If that lasts, its work is saved and its arm freed',
      ...requires('jobs:write'),
      request: { params: JobPath },
      responses: THE_JOB,
    }),
    async (http) =>
      http.json(await pauseJob(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/resume',
      summary: 'Let a paused job go on, or one that is backing off',
      ...requires('jobs:write'),
      request: { params: JobPath },
      responses: THE_JOB,
    }),
    async (http) =>
      http.json(await resumeJob(http.var.context, http.req.valid('param').job_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/jobs/{job_id}/prompt',
      summary: "Tell a job's agent something, after its next tool call",
      ...requires('jobs:write'),
      request: { params: JobPath, body: body(PromptRequest) },
      responses: THE_JOB,
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      return http.json(
        await promptJob(http.var.context, job_id, http.req.valid('json').prompt),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/brain/{verb}',
      summary: 'Pause, resume or stop the brain, for one project or for all',
      ...MAY_STEER_BRAIN,
      middleware: [...MAY_STEER_BRAIN.middleware, withoutEmptyBody] as const,
      request: {
        params: z.object({ verb: Verb }),
        query: ProjectFilter,
        body: { ...body(ProjectFilter), required: false },
      },
      responses: { 200: json(BrainStatus, 'The brain, as it now is for that project or for all') },
    }),
    async (http) => {
      const { context } = http.var;
      const { project_id } = { ...http.req.valid('query'), ...http.req.valid('json') };
      await setMode(context, MODES[http.req.valid('param').verb], project_id);
      return http.json(await getBrainStatus(context, project_id), 200);
    },
  );
