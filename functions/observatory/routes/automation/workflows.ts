import { createRoute } from '@hono/zod-openapi';
import { FlowView, getFlow, listFlows } from '../../../../lib/domain/flows/operations.ts';
import { Invocation, invokeWorkflow } from '../../../../lib/domain/runs/launch.ts';
import { InvokeWorkflow, RetryWorkflow, WaitQuery } from '../../../../lib/domain/runs/requests.ts';
import { Retried, retryWorkflow } from '../../../../lib/domain/runs/steer.ts';
import { allowNoBody, body, json, listOf, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { ProjectPath } from '../parameters.ts';
import { FlowPath } from './parameters.ts';

const invoker = requires('workflows:write');

export const workflowRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/workflows',
      summary: 'List the workflows of the manifest in force',
      ...requires('workflows:read'),
      request: { params: ProjectPath },
      responses: { 200: json(listOf(FlowView), 'The workflows') },
    }),
    async (http) =>
      http.json(
        { data: await listFlows(http.var.context, http.req.valid('param').project_id, 'workflow') },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/workflows/{name}',
      summary: 'Get a workflow',
      ...requires('workflows:read'),
      request: { params: FlowPath },
      responses: { 200: json(FlowView, 'The workflow') },
    }),
    async (http) =>
      http.json(await getFlow(http.var.context, http.req.valid('param'), 'workflow'), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/workflows/{name}/invoke',
      summary: 'Run a workflow, and perhaps wait for it',
      ...invoker,
      middleware: [...invoker.middleware, allowNoBody] as const,
      request: {
        params: FlowPath,
        query: WaitQuery,
        body: { ...body(InvokeWorkflow), required: false },
      },
      responses: { 200: json(Invocation, 'The run') },
    }),
    async (http) =>
      http.json(
        await invokeWorkflow(
          http.var.context,
          http.req.valid('param'),
          http.req.valid('json'),
          http.req.valid('query'),
        ),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/workflows/retry',
      summary: "Run a workflow's failed steps again",
      ...requires('workflows:write'),
      request: { params: ProjectPath, body: body(RetryWorkflow) },
      responses: { 200: json(Retried, 'What runs again') },
    }),
    async (http) =>
      http.json(
        await retryWorkflow(
          http.var.context,
          http.req.valid('param').project_id,
          http.req.valid('json'),
        ),
        200,
      ),
  );
