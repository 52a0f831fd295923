import type { OpenAPIHono } from '@hono/zod-openapi';
import packageFile from '../../package.json' with { type: 'json' };
import { ErrorBody, json, router } from './declare.ts';
import type { ApiEnv } from './request.ts';

const REFUSAL = json(ErrorBody, 'Refused. `message` says what is wrong and what to do.');

/** Describes the public routes. Those under /internal are between the API and its own arms. */
export function openApiDocument(app: OpenAPIHono<ApiEnv>): object {
  const described = router();
  const registry = described.openAPIRegistry;
  registry.registerComponent('securitySchemes', 'bearer', { type: 'http', scheme: 'bearer' });
  registry.registerComponent('securitySchemes', 'apiKey', {
    type: 'apiKey',
    in: 'header',
    name: 'X-API-Key',
  });
  for (const definition of app.openAPIRegistry.definitions) {
    if (definition.type !== 'route' || definition.route.path.startsWith('/internal/')) continue;
    const { route } = definition;
    registry.registerPath({ ...route, responses: { ...route.responses, '4XX': REFUSAL } });
  }
  return described.getOpenAPI31Document({
    openapi: '3.1.0',
    info: { title: 'Cirrata', version: packageFile.version },
  });
}
