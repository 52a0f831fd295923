import { createRoute } from '@hono/zod-openapi';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { GroupView, MemberView } from '../../../../../lib/domain/policy/answers.ts';
import {
  addGroupMember,
  createGroup,
  deleteGroup,
  getGroup,
  listGroupMembers,
  listGroups,
  removeGroupMember,
  updateGroup,
} from '../../../../../lib/domain/policy/group-operations.ts';
import {
  CreateGroup,
  NamedPrincipal,
  UpdateGroup,
} from '../../../../../lib/domain/policy/requests.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../../declare.ts';
import { requires } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

const params = OrgPath.extend({ group_id: Reference });

export const groupRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/groups',
      summary: 'Create a group',
      ...requires('access:write'),
      request: { params: OrgPath, body: body(CreateGroup) },
      responses: { 201: json(GroupView, 'The new group') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await createGroup(http.var.context, org_id, http.req.valid('json')), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/groups',
      summary: 'List groups',
      ...requires('access:read'),
      request: { params: OrgPath },
      responses: { 200: json(listOf(GroupView), 'The groups') },
    }),
    async (http) =>
      http.json({ data: await listGroups(http.var.context, http.req.valid('param').org_id) }, 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/groups/{group_id}',
      summary: 'Get a group, by id or slug',
      ...requires('access:read'),
      request: { params },
      responses: { 200: json(GroupView, 'The group') },
    }),
    async (http) => http.json(await getGroup(http.var.context, http.req.valid('param')), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/orgs/{org_id}/access/groups/{group_id}',
      summary: "Change a group's name, slug or description",
      ...requires('access:write'),
      request: { params, body: body(UpdateGroup) },
      responses: { 200: json(GroupView, 'The group') },
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(await updateGroup(http.var.context, path, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/access/groups/{group_id}',
      summary: 'Delete a group, with its bindings',
      ...requires('access:write'),
      request: { params },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deleteGroup(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/groups/{group_id}/members',
      summary: 'Put a member of the org, or a service principal, in a group',
      ...requires('access:write'),
      request: { params, body: body(NamedPrincipal) },
      responses: { 201: json(MemberView, "The group's member") },
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(await addGroupMember(http.var.context, path, http.req.valid('json')), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/groups/{group_id}/members',
      summary: "List a group's members",
      ...requires('access:read'),
      request: { params },
      responses: { 200: json(listOf(MemberView), 'The members') },
    }),
    async (http) =>
      http.json({ data: await listGroupMembers(http.var.context, http.req.valid('param')) }, 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/access/groups/{group_id}/members/{principal_type}/{principal_id}',
      summary: 'Take someone out of a group',
      ...requires('access:write'),
      request: { params: params.extend(NamedPrincipal.shape) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await removeGroupMember(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  );
