import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import {
  Ensured,
  Exported,
  ensureSecrets,
  exportSecrets,
  ShareableKeys,
} from '../../../../lib/domain/secrets/shareable.ts';
import { ValidationRequest, validateSecrets } from '../../../../lib/domain/secrets/validate.ts';
import { SecretValidation } from '../../../../lib/domain/secrets/validation.ts';
import { allowNoBody, body, json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';

const params = z.object({ project_id: Reference });
const reader = requires('secrets:read');

export const projectSecretRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/secrets/validate',
      summary: 'Find which of the secrets that a project needs are not set',
      ...reader,
      middleware: [...reader.middleware, allowNoBody] as const,
      request: { params, body: { ...body(ValidationRequest), required: false } },
      responses: { 200: json(SecretValidation, 'What is missing, with the remedies') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const request = http.req.valid('json');
      return http.json(await validateSecrets(http.var.context, project_id, request), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/secrets/ensure',
      summary: 'Make up GITHUB_WEBHOOK_SECRET, unless the project has it',
      ...requires('secrets:write'),
      request: { params, body: body(ShareableKeys) },
      responses: { 200: json(Ensured, 'Which keys were made, and which were there') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const { keys } = http.req.valid('json');
      return http.json(await ensureSecrets(http.var.context, project_id, keys), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/secrets/export',
      summary: 'Get the value of GITHUB_WEBHOOK_SECRET. No other secret can be read',
      ...requires('secrets:export'),
      request: { params, body: body(ShareableKeys) },
      responses: { 200: json(Exported, 'The keys and their values') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const { keys } = http.req.valid('json');
      http.header('cache-control', 'no-store');
      return http.json(await exportSecrets(http.var.context, project_id, keys), 200);
    },
  );
