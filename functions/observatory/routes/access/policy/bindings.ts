import { createRoute } from '@hono/zod-openapi';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { BindingView } from '../../../../../lib/domain/policy/answers.ts';
import {
  createBinding,
  deleteBinding,
  listBindings,
} from '../../../../../lib/domain/policy/binding-operations.ts';
import { BindingFilter, CreateBinding } from '../../../../../lib/domain/policy/requests.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../../declare.ts';
import { requires } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

export const bindingRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/bindings',
      summary: 'Bind a custom role to a user, a service principal or a group',
      ...requires('access:write'),
      request: { params: OrgPath, body: body(CreateBinding) },
      responses: { 201: json(BindingView, 'The new binding') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await createBinding(http.var.context, org_id, http.req.valid('json')), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/bindings',
      summary: 'List bindings',
      ...requires('access:read'),
      request: { params: OrgPath, query: BindingFilter },
      responses: { 200: json(listOf(BindingView), 'The bindings') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(
        { data: await listBindings(http.var.context, org_id, http.req.valid('query')) },
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/access/bindings/{bind_id}',
      summary: 'Delete a binding',
      ...requires('access:write'),
      request: { params: OrgPath.extend({ bind_id: Reference }) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deleteBinding(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  );
