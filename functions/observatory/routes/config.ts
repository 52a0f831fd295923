import { createRoute } from '@hono/zod-openapi';
import { ConfigChange } from '../../../lib/domain/config/change.ts';
import { Config } from '../../../lib/domain/config/schema.ts';
import { readConfig } from '../../../lib/domain/config/store.ts';
import { updateConfig } from '../../../lib/domain/config/update.ts';
import { body, json, router } from '../declare.ts';
import { requires } from '../guards.ts';

export const configRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/config',
      summary: 'Show the thresholds of supervision',
      ...requires('system:read'),
      responses: { 200: json(Config, 'The values in effect') },
    }),
    async (http) => http.json(await readConfig(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/api/config',
      summary: 'Change some of the thresholds. Null puts one back to its default',
      ...requires('system:write'),
      request: { body: body(ConfigChange) },
      responses: { 200: json(Config, 'The values in effect') },
    }),
    async (http) => http.json(await updateConfig(http.var.context, http.req.valid('json')), 200),
  );
