import { createRoute } from '@hono/zod-openapi';
import { FlowView, getFlow, listFlows } from '../../../../lib/domain/flows/operations.ts';
import { PageQuery, pageOf } from '../../../../lib/domain/input/paging.ts';
import { runPipeline } from '../../../../lib/domain/runs/launch.ts';
import { listRuns, requireRunIn, runDetail } from '../../../../lib/domain/runs/queries.ts';
import { ExpandPipeline, RunPipeline, WaitQuery } from '../../../../lib/domain/runs/requests.ts';
import { hasEnded } from '../../../../lib/domain/runs/schema.ts';
import { clearRuns } from '../../../../lib/domain/runs/steer.ts';
import { Run, RunDetail, RunGraph } from '../../../../lib/domain/runs/view.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { ProjectPath } from '../parameters.ts';
import { FlowPath, RunPath } from './parameters.ts';

export const pipelineRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/pipelines',
      summary: 'List the pipelines of the manifest in force',
      ...requires('pipelines:read'),
      request: { params: ProjectPath },
      responses: { 200: json(listOf(FlowView), 'The pipelines') },
    }),
    async (http) =>
      http.json(
        { data: await listFlows(http.var.context, http.req.valid('param').project_id, 'pipeline') },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/pipelines/{name}',
      summary: 'Get a pipeline',
      ...requires('pipelines:read'),
      request: { params: FlowPath },
      responses: { 200: json(FlowView, 'The pipeline') },
    }),
    async (http) =>
      http.json(await getFlow(http.var.context, http.req.valid('param'), 'pipeline'), 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/projects/{project_id}/pipelines/{name}',
      summary: "Take a pipeline's runs that have ended off the lists",
      ...requires('projects:write'),
      request: { params: FlowPath },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await clearRuns(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/pipelines/{name}/run',
      summary: 'Run a pipeline, and perhaps wait for it',
      ...requires('pipelines:write'),
      request: { params: FlowPath, query: WaitQuery, body: body(RunPipeline) },
      responses: { 200: json(RunDetail, 'The run'), 202: json(RunDetail, 'It outlasts the wait') },
    }),
    async (http) => {
      const { ref: git_sha, env: env_name, inputs } = http.req.valid('json');
      const query = http.req.valid('query');
      const { run } = await runPipeline(http.var.context, http.req.valid('param'), {
        git_sha,
        env_name,
        inputs,
      });
      const detail = await runDetail(http.var.context, run.id, query);
      return http.json(detail, query.wait && !hasEnded(detail.run.status) ? 202 : 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/pipelines/{name}/runs',
      summary: 'Run a pipeline, or a part of it, and get its jobs',
      ...requires('pipelines:write'),
      request: { params: FlowPath, body: body(ExpandPipeline) },
      responses: { 200: json(RunGraph, 'The run') },
    }),
    async (http) =>
      http.json(
        await runPipeline(http.var.context, http.req.valid('param'), http.req.valid('json')),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/pipelines/{name}/runs',
      summary: "List a pipeline's runs, newest first",
      ...requires('pipelines:read'),
      request: { params: FlowPath, query: PageQuery },
      responses: { 200: json(pageOf(Run), 'A page of runs') },
    }),
    async (http) => {
      const { project_id, name } = http.req.valid('param');
      const query = { ...http.req.valid('query'), kind: 'pipeline', name } as const;
      return http.json(await listRuns(http.var.context, project_id, query), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/pipelines/{name}/runs/{runId}',
      summary: "Get a pipeline's run, with its steps",
      ...requires('pipelines:read'),
      request: { params: FlowPath.extend(RunPath.shape) },
      responses: { 200: json(RunDetail, 'The run') },
    }),
    async (http) => {
      const { id } = await requireRunIn(http.var.context, http.req.valid('param'));
      return http.json(await runDetail(http.var.context, id), 200);
    },
  );
