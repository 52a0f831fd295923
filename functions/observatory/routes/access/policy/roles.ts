import { createRoute } from '@hono/zod-openapi';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { RoleView } from '../../../../../lib/domain/policy/answers.ts';
import { CreateRole, UpdateRole } from '../../../../../lib/domain/policy/requests.ts';
import {
  createRole,
  deleteRole,
  getRole,
  listRoles,
  updateRole,
} from '../../../../../lib/domain/policy/role-operations.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../../declare.ts';
import { requires } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

const params = OrgPath.extend({ role_id: Reference });

export const roleRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/roles',
      summary: 'Create a custom role',
      ...requires('access:write'),
      request: { params: OrgPath, body: body(CreateRole) },
      responses: { 201: json(RoleView, 'The new role') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await createRole(http.var.context, org_id, http.req.valid('json')), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/roles',
      summary: 'List custom roles',
      ...requires('access:read'),
      request: { params: OrgPath },
      responses: { 200: json(listOf(RoleView), 'The roles') },
    }),
    async (http) =>
      http.json({ data: await listRoles(http.var.context, http.req.valid('param').org_id) }, 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/roles/{role_id}',
      summary: 'Get a custom role, by id or name',
      ...requires('access:read'),
      request: { params },
      responses: { 200: json(RoleView, 'The role') },
    }),
    async (http) => http.json(await getRole(http.var.context, http.req.valid('param')), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/orgs/{org_id}/access/roles/{role_id}',
      summary: "Change a custom role's permissions or description",
      ...requires('access:write'),
      request: { params, body: body(UpdateRole) },
      responses: { 200: json(RoleView, 'The role') },
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(await updateRole(http.var.context, path, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/access/roles/{role_id}',
      summary: 'Delete a custom role, with its bindings',
      ...requires('access:write'),
      request: { params },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deleteRole(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  );
