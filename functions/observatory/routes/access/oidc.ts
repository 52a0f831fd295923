import { createRoute } from '@hono/zod-openapi';
import { AuthConfig, Provider, SetProvider } from '../../../../lib/domain/oidc/schema.ts';
import {
  authConfig,
  getProvider,
  removeProvider,
  setProvider,
} from '../../../../lib/domain/oidc/settings.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { OPEN_TO_ALL, requires } from '../../guards.ts';
import { oidcLoginRoutes } from './oidc-login.ts';

export const oidcRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/config',
      summary: 'Say whether browser login is on, and where it begins',
      ...OPEN_TO_ALL,
      responses: { 200: json(AuthConfig, 'What a client needs to know') },
    }),
    async (http) => http.json(await authConfig(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/admin/oidc',
      summary: 'Show the OIDC provider, without its client secret',
      ...requires('system:read'),
      responses: { 200: json(Provider, 'The provider') },
    }),
    async (http) => http.json(await getProvider(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'put',
      path: '/admin/oidc',
      summary: 'Set the OIDC provider, once its discovery document has been checked',
      ...requires('system:write'),
      request: { body: body(SetProvider) },
      responses: { 200: json(Provider, 'The provider') },
    }),
    async (http) => http.json(await setProvider(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/admin/oidc',
      summary: 'Turn browser login off, and end the tokens that came from it',
      ...requires('system:write'),
      responses: NO_CONTENT,
    }),
    async (http) => {
      await removeProvider(http.var.context);
      return http.body(null, 204);
    },
  )
  .route('/', oidcLoginRoutes);
