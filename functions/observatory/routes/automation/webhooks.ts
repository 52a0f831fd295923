import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { createWebhook } from '../../../../lib/domain/webhooks/create.ts';
import {
  deleteWebhook,
  enableWebhook,
  getWebhook,
  listDeliveries,
  listWebhooks,
  testWebhook,
} from '../../../../lib/domain/webhooks/operations.ts';
import { createReplay, getReplay } from '../../../../lib/domain/webhooks/replays/operations.ts';
import {
  CreateReplay,
  CreateWebhook,
  Delivery,
  DeliveryList,
  DeliveryQuery,
  NewReplay,
  ReplayPreview,
  ReplayStatus,
  Webhook,
} from '../../../../lib/domain/webhooks/schema.ts';
import { body, json, listOf, router } from '../../declare.ts';
import { requires } from '../../guards.ts';

type PlacePath = '/orgs/{org_id}/webhooks' | '/projects/{project_id}/webhooks';

/** The same routes serve an org and a project. The typed client needs the return type inferred. */
function routesOf(path: PlacePath, shape: Record<string, z.ZodString>) {
  const place = z.object(shape);
  const params = z.object({ ...shape, wh_id: Reference });
  return router()
    .openapi(
      createRoute({
        method: 'post',
        path,
        summary: 'Subscribe a URL to events',
        ...requires('webhooks:write'),
        request: { params: place, body: body(CreateWebhook) },
        responses: { 201: json(Webhook, 'The webhook, without its secret') },
      }),
      async (http) => {
        const where = http.req.valid('param');
        return http.json(await createWebhook(http.var.context, where, http.req.valid('json')), 201);
      },
    )
    .openapi(
      createRoute({
        method: 'get',
        path,
        summary: "List webhooks, oldest first. An org's list has its projects' too",
        ...requires('webhooks:read'),
        request: { params: place },
        responses: { 200: json(listOf(Webhook), 'The webhooks') },
      }),
      async (http) =>
        http.json({ data: await listWebhooks(http.var.context, http.req.valid('param')) }, 200),
    )
    .openapi(
      createRoute({
        method: 'get',
        path: `${path}/{wh_id}` as const,
        summary: 'Get a webhook',
        ...requires('webhooks:read'),
        request: { params },
        responses: { 200: json(Webhook, 'The webhook') },
      }),
      async (http) => http.json(await getWebhook(http.var.context, http.req.valid('param')), 200),
    )
    .openapi(
      createRoute({
        method: 'delete',
        path: `${path}/{wh_id}` as const,
        summary: 'Delete a webhook, with its secret',
        ...requires('webhooks:write'),
        request: { params },
        responses: { 200: json(Webhook, 'The webhook that is gone') },
      }),
      async (http) =>
        http.json(await deleteWebhook(http.var.context, http.req.valid('param')), 200),
    )
    .openapi(
      createRoute({
        method: 'patch',
        path: `${path}/{wh_id}/enable` as const,
        summary: 'Enable a webhook that was disabled for failing',
        ...requires('webhooks:write'),
        request: { params },
        responses: { 200: json(Webhook, 'The webhook') },
      }),
      async (http) =>
        http.json(await enableWebhook(http.var.context, http.req.valid('param')), 200),
    )
    .openapi(
      createRoute({
        method: 'post',
        path: `${path}/{wh_id}/test` as const,
        summary: 'Send a test message, which is tried once',
        ...requires('webhooks:write'),
        request: { params },
        responses: { 200: json(Delivery, 'The delivery, before it is tried') },
      }),
      async (http) => http.json(await testWebhook(http.var.context, http.req.valid('param')), 200),
    )
    .openapi(
      createRoute({
        method: 'get',
        path: `${path}/{wh_id}/deliveries` as const,
        summary: "List a webhook's deliveries, newest first",
        ...requires('webhooks:read'),
        request: { params, query: DeliveryQuery },
        responses: { 200: json(DeliveryList, 'The deliveries') },
      }),
      async (http) => {
        const hook = http.req.valid('param');
        return http.json(
          await listDeliveries(http.var.context, hook, http.req.valid('query')),
          200,
        );
      },
    )
    .openapi(
      createRoute({
        method: 'post',
        path: `${path}/{wh_id}/replays` as const,
        summary: 'Send the stored events that a webhook has not been delivered',
        ...requires('webhooks:write'),
        request: { params, body: body(CreateReplay) },
        responses: { 201: json(z.union([NewReplay, ReplayPreview]), 'The replay, or its dry run') },
      }),
      async (http) => {
        const hook = http.req.valid('param');
        return http.json(await createReplay(http.var.context, hook, http.req.valid('json')), 201);
      },
    )
    .openapi(
      createRoute({
        method: 'get',
        path: `${path}/{wh_id}/replays/{replay_id}` as const,
        summary: 'Say how far a replay has come',
        ...requires('webhooks:read'),
        request: { params: z.object({ ...shape, wh_id: Reference, replay_id: Reference }) },
        responses: { 200: json(ReplayStatus, 'The replay') },
      }),
      async (http) => http.json(await getReplay(http.var.context, http.req.valid('param')), 200),
    );
}

export const webhookRoutes = router()
  .route('/', routesOf('/orgs/{org_id}/webhooks', { org_id: Reference }))
  .route('/', routesOf('/projects/{project_id}/webhooks', { project_id: Reference }));
