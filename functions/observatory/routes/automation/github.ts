import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Receipt, receiveDelivery } from '../../../../lib/domain/github/webhook/receive.ts';
import {
  Setup,
  SetupRequest,
  Status,
  Trial,
} from '../../../../lib/domain/github/webhook/requests.ts';
import {
  sendTestPush,
  setUpWebhook,
  webhookStatus,
} from '../../../../lib/domain/github/webhook/setup.ts';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { allowNoBody, body, ErrorBody, json, router } from '../../declare.ts';
import { OPEN_TO_ALL, requires } from '../../guards.ts';

const params = z.object({ project_id: Reference });
const EVENT_RULE = "must be the name of one of GitHub's events, such as push";
const headers = z.object({
  'x-github-event': z.string(EVENT_RULE).regex(/^\w{1,64}$/, EVENT_RULE),
  'x-hub-signature-256': z.string().optional(),
});

/** Setup both makes the secret and shows it. */
const exporter = requires('secrets:export');
const writer = requires('secrets:write');

/** Hono takes every request for an https one, and `cirrata up` has no certificate. */
function originOf(requestUrl: string): string {
  const { hostname, host } = new URL(requestUrl);
  return `${['127.0.0.1', 'localhost', '[::1]'].includes(hostname) ? 'http' : 'https'}://${host}`;
}

export const gitHubRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/integrations/github/events/{projectId}',
      summary: "Take a delivery of GitHub's webhook, signed with GITHUB_WEBHOOK_SECRET",
      ...OPEN_TO_ALL,
      // The body is not declared, since it may not be parsed before its bytes have been checked.
      request: { params: z.object({ projectId: Reference }), headers },
      responses: {
        200: json(Receipt, 'The event that it is, or why it is none'),
        400: json(ErrorBody, 'It is not such an event'),
      },
    }),
    async (http) => {
      const { projectId } = http.req.valid('param');
      const { 'x-github-event': name, 'x-hub-signature-256': signature } = http.req.valid('header');
      const delivery = { name, signature, body: Buffer.from(await http.req.arrayBuffer()) };
      return http.json(await receiveDelivery(http.var.context, projectId, delivery), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/github/setup',
      summary: "Make the webhook's secret if there is none, and the webhook if the credential may",
      ...exporter,
      middleware: [...exporter.middleware, ...writer.middleware, allowNoBody] as const,
      request: { params, body: { ...body(SetupRequest), required: false } },
      responses: { 200: json(Setup, 'What has been, or is to be, entered on GitHub') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const { public_url = originOf(http.req.url) } = http.req.valid('json');
      http.header('cache-control', 'no-store');
      return http.json(await setUpWebhook(http.var.context, project_id, public_url), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/github/status',
      summary: 'Show whether the webhook has its secret, and what it last delivered',
      ...requires('events:read'),
      request: { params },
      responses: { 200: json(Status, 'The state of the webhook') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      return http.json(
        await webhookStatus(http.var.context, project_id, originOf(http.req.url)),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/github/test',
      summary: "Make a github.push event for the head of the project's branch",
      ...requires('pipelines:write'),
      request: { params },
      responses: { 200: json(Trial, 'The event') },
    }),
    async (http) =>
      http.json(await sendTestPush(http.var.context, http.req.valid('param').project_id), 200),
  );
