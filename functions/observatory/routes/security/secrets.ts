import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { PageQuery, pageOf } from '../../../../lib/domain/input/paging.ts';
import {
  deleteSecret,
  listSecrets,
  setSecret,
  showSecret,
  updateSecret,
} from '../../../../lib/domain/secrets/operations.ts';
import {
  MaskedSecret,
  Secret,
  SecretKey,
  SetSecret,
  UpdateSecret,
} from '../../../../lib/domain/secrets/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { requires } from '../../guards.ts';

type ScopePath =
  | '/projects/{project_id}/secrets'
  | '/users/{user_id}/secrets'
  | '/orgs/{org_id}/secrets'
  | '/system/secrets';

/** The same routes serve each scope. The typed client needs the return type inferred. */
function routesOf(path: ScopePath, shape: Record<string, z.ZodString>) {
  const params = z.object(shape);
  const keyParams = z.object({ ...shape, key: SecretKey });
  return router()
    .openapi(
      createRoute({
        method: 'post',
        path,
        summary: 'Set a secret',
        ...requires('secrets:write'),
        request: { params, body: body(SetSecret) },
        responses: { 201: json(Secret, 'The secret, without its value') },
      }),
      async (http) => {
        const scope = http.req.valid('param');
        return http.json(await setSecret(http.var.context, scope, http.req.valid('json')), 201);
      },
    )
    .openapi(
      createRoute({
        method: 'get',
        path,
        summary: "List a scope's secrets by key",
        ...requires('secrets:read'),
        request: { params, query: PageQuery },
        responses: { 200: json(pageOf(Secret), 'A page of secrets, without their values') },
      }),
      async (http) => {
        const scope = http.req.valid('param');
        return http.json(await listSecrets(http.var.context, scope, http.req.valid('query')), 200);
      },
    )
    .openapi(
      createRoute({
        method: 'get',
        path: `${path}/{key}` as const,
        summary: 'Show a secret, masked',
        ...requires('secrets:read'),
        request: { params: keyParams },
        responses: { 200: json(MaskedSecret, 'The secret') },
      }),
      async (http) => http.json(await showSecret(http.var.context, http.req.valid('param')), 200),
    )
    .openapi(
      createRoute({
        method: 'patch',
        path: `${path}/{key}` as const,
        summary: "Change a secret's value or type",
        ...requires('secrets:write'),
        request: { params: keyParams, body: body(UpdateSecret) },
        responses: { 200: json(Secret, 'The secret, without its value') },
      }),
      async (http) => {
        const secret = http.req.valid('param');
        return http.json(await updateSecret(http.var.context, secret, http.req.valid('json')), 200);
      },
    )
    .openapi(
      createRoute({
        method: 'delete',
        path: `${path}/{key}` as const,
        summary: 'Delete a secret',
        ...requires('secrets:write'),
        request: { params: keyParams },
        responses: NO_CONTENT,
      }),
      async (http) => {
        await deleteSecret(http.var.context, http.req.valid('param'));
        return http.body(null, 204);
      },
    );
}

export const secretRoutes = router()
  .route('/', routesOf('/projects/{project_id}/secrets', { project_id: Reference }))
  .route('/', routesOf('/users/{user_id}/secrets', { user_id: Reference }))
  .route('/', routesOf('/orgs/{org_id}/secrets', { org_id: Reference }))
  .route('/', routesOf('/system/secrets', {}));
