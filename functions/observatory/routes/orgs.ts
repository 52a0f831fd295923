import { createRoute } from '@hono/zod-openapi';
import { DeletedQuery, DeletionQuery } from '../../../lib/domain/input/fields.ts';
import { pageOf } from '../../../lib/domain/input/paging.ts';
import { deleteOrg } from '../../../lib/domain/orgs/delete.ts';
import {
  createOrg,
  ensureOrg,
  getOrg,
  listOrgs,
  updateOrg,
} from '../../../lib/domain/orgs/operations.ts';
import { CreateOrg, Org, OrgQuery, UpdateOrg } from '../../../lib/domain/orgs/schema.ts';
import { body, json, NO_CONTENT, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { OrgPath } from './parameters.ts';

export const orgRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs',
      summary: 'Create an org',
      ...requires('orgs:write', { isFiltered: true }),
      request: { body: body(CreateOrg) },
      responses: { 201: json(Org, 'The new org') },
    }),
    async (http) => http.json(await createOrg(http.var.context, http.req.valid('json')), 201),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/ensure',
      summary: 'Find an org by id or name, or else create it',
      ...requires('orgs:write', { isFiltered: true }),
      request: { body: body(CreateOrg) },
      responses: { 200: json(Org, 'The org') },
    }),
    async (http) => http.json(await ensureOrg(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs',
      summary: 'List orgs, oldest first',
      ...requires('orgs:read', { isFiltered: true }),
      request: { query: OrgQuery },
      responses: { 200: json(pageOf(Org), 'A page of orgs') },
    }),
    async (http) => http.json(await listOrgs(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}',
      summary: 'Get an org',
      ...requires('orgs:read'),
      request: { params: OrgPath, query: DeletedQuery },
      responses: { 200: json(Org, 'The org') },
    }),
    async (http) =>
      http.json(
        await getOrg(http.var.context, http.req.valid('param').org_id, http.req.valid('query')),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/orgs/{org_id}',
      summary: 'Rename an org',
      ...requires('orgs:write'),
      request: { params: OrgPath, body: body(UpdateOrg) },
      responses: { 200: json(Org, 'The org') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await updateOrg(http.var.context, org_id, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}',
      summary: 'Delete an org: stop its jobs, and remove its secrets',
      ...requires('orgs:delete', { includesDeleted: true }),
      request: { params: OrgPath, query: DeletionQuery },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deleteOrg(http.var.context, http.req.valid('param').org_id);
      return http.body(null, 204);
    },
  );
