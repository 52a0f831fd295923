import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Activity } from '../../../../lib/domain/activity/schema.ts';
import { spawn, takeNews, tell, watch } from '../../../../lib/domain/agents/operations.ts';
import { NamedPaths, Spawn, Tell } from '../../../../lib/domain/agents/requests.ts';
import { briefingOf } from '../../../../lib/domain/agents/situation.ts';
import { AddDependency, addDependency } from '../../../../lib/domain/graph/dependencies.ts';
import { getJob } from '../../../../lib/domain/jobs/queries.ts';
import { Job } from '../../../../lib/domain/jobs/view.ts';
import { attemptOf } from '../../../../lib/domain/work/lease-kinds.ts';
import type { Lease } from '../../../../lib/domain/work/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

function jobOf(http: { var: { caller: { lease: Lease } } }): string {
  return attemptOf(http.var.caller.lease).job_id;
}

export const agentRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/briefing',
      summary: "Get the job's briefing as it is now",
      ...forArms('lease:hold'),
      responses: { 200: json(z.object({ text: z.string() }), 'The briefing') },
    }),
    async (http) => http.json({ text: await briefingOf(http.var.context, jobOf(http)) }, 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/tell',
      summary: 'Record what the agent has to say',
      ...forArms('lease:hold'),
      request: { body: body(Tell) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await tell(http.var.context, jobOf(http), http.req.valid('json'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/spawn',
      summary: 'Create a child job, or one for a bug',
      ...forArms('lease:hold'),
      request: { body: body(Spawn) },
      responses: { 200: json(Job, 'The new job') },
    }),
    async (http) =>
      http.json(await spawn(http.var.context, jobOf(http), http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/depend',
      summary: 'Make the job wait for another',
      ...forArms('lease:hold'),
      request: { body: body(AddDependency) },
      responses: { 200: json(Job, 'The other') },
    }),
    async (http) => {
      const request = http.req.valid('json');
      await addDependency(http.var.context, jobOf(http), request);
      return http.json(await getJob(http.var.context, request.related_job_id), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/watch',
      summary: 'Have the job told when a change to these paths lands',
      ...forArms('lease:hold'),
      request: { body: body(z.object({ paths: NamedPaths })) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await watch(http.var.context, jobOf(http), http.req.valid('json').paths);
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/agent/news',
      summary: 'Take the landings that have changed what the job watches',
      ...forArms('lease:hold'),
      responses: { 200: json(z.array(Activity), 'The landings') },
    }),
    async (http) => http.json(await takeNews(http.var.context, jobOf(http)), 200),
  );
