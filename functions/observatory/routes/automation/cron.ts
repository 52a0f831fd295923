import { createRoute } from '@hono/zod-openapi';
import {
  listCronTriggers,
  pauseCronTrigger,
  resumeCronTrigger,
} from '../../../../lib/domain/cron/operations.ts';
import { CronKey, CronTrigger } from '../../../../lib/domain/cron/schema.ts';
import { json, listOf, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { ProjectPath } from '../parameters.ts';

export const cronRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/cron',
      summary: 'List the cron triggers of the manifest, with their next and last runs',
      ...requires('pipelines:read'),
      request: { params: ProjectPath },
      responses: { 200: json(listOf(CronTrigger), 'The triggers') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      return http.json({ data: await listCronTriggers(http.var.context, project_id) }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/cron/{kind}/{name}/pause',
      summary: 'Pause the cron trigger of a pipeline or a workflow',
      ...requires('pipelines:write'),
      request: { params: CronKey },
      responses: { 200: json(CronTrigger, 'The trigger') },
    }),
    async (http) =>
      http.json(await pauseCronTrigger(http.var.context, http.req.valid('param')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/cron/{kind}/{name}/resume',
      summary: 'Resume a cron trigger, from its next time on',
      ...requires('pipelines:write'),
      request: { params: CronKey },
      responses: { 200: json(CronTrigger, 'The trigger') },
    }),
    async (http) =>
      http.json(await resumeCronTrigger(http.var.context, http.req.valid('param')), 200),
  );
