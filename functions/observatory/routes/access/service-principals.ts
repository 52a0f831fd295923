import { createRoute } from '@hono/zod-openapi';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import {
  createPrincipal,
  deletePrincipal,
  getPrincipal,
  listPrincipals,
  listPrincipalTokens,
  mintPrincipalToken,
  revokePrincipalToken,
} from '../../../../lib/domain/service-principals/operations.ts';
import {
  CreateServicePrincipal,
  MintedPrincipalToken,
  MintPrincipalToken,
  PrincipalToken,
  ServicePrincipal,
} from '../../../../lib/domain/service-principals/schema.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { OrgPath } from '../parameters.ts';

const params = OrgPath.extend({ sp_id: Reference });

export const principalRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/service-principals',
      summary: "Create a service principal: a program's identity in an org",
      ...requires('access:write'),
      request: { params: OrgPath, body: body(CreateServicePrincipal) },
      responses: { 201: json(ServicePrincipal, 'The new principal') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(
        await createPrincipal(http.var.context, org_id, http.req.valid('json')),
        201,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/service-principals',
      summary: 'List service principals, oldest first',
      ...requires('access:read'),
      request: { params: OrgPath },
      responses: { 200: json(listOf(ServicePrincipal), 'The principals') },
    }),
    async (http) =>
      http.json(
        { data: await listPrincipals(http.var.context, http.req.valid('param').org_id) },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/service-principals/{sp_id}',
      summary: 'Get a service principal',
      ...requires('access:read'),
      request: { params },
      responses: { 200: json(ServicePrincipal, 'The principal') },
    }),
    async (http) => http.json(await getPrincipal(http.var.context, http.req.valid('param')), 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/service-principals/{sp_id}',
      summary: 'Delete a service principal, with its tokens and bindings',
      ...requires('access:write'),
      request: { params },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deletePrincipal(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/service-principals/{sp_id}/tokens',
      summary: 'Make a token for a service principal',
      ...requires('access:write'),
      request: { params, body: body(MintPrincipalToken) },
      responses: { 201: json(MintedPrincipalToken, 'The token') },
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(
        await mintPrincipalToken(http.var.context, path, http.req.valid('json')),
        201,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/service-principals/{sp_id}/tokens',
      summary: 'List its tokens that still work, without their values',
      ...requires('access:read'),
      request: { params },
      responses: { 200: json(listOf(PrincipalToken), 'The tokens') },
    }),
    async (http) =>
      http.json(
        { data: await listPrincipalTokens(http.var.context, http.req.valid('param')) },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/service-principals/{sp_id}/tokens/{token_id}',
      summary: 'Revoke a token',
      ...requires('access:write'),
      request: { params: params.extend({ token_id: Reference }) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await revokePrincipalToken(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  );
