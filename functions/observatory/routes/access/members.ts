import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { singleLine } from '../../../../lib/domain/input/fields.ts';
import { listMembers, setMember } from '../../../../lib/domain/members/operations.ts';
import { endMintedTokens, leaveOrg, removeMember } from '../../../../lib/domain/members/removal.ts';
import { Member, SetMember } from '../../../../lib/domain/members/schema.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../declare.ts';
import { IN_THE_ORG, requires } from '../../guards.ts';
import { OrgPath, ProjectPath, UserPath } from '../parameters.ts';

const THE_MEMBERS = { 200: json(listOf(Member), 'The members, by email address') };
const THE_MEMBER = { 200: json(Member, 'The member') };

export const memberRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/members',
      summary: "List an org's members",
      ...requires('orgs:members:read'),
      request: { params: OrgPath },
      responses: THE_MEMBERS,
    }),
    async (http) =>
      http.json({ data: await listMembers(http.var.context, http.req.valid('param')) }, 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/members/search',
      summary: 'Find members by the start of their email address or name',
      ...requires('orgs:members:read'),
      request: { params: OrgPath, query: z.strictObject({ q: singleLine(254) }) },
      responses: THE_MEMBERS,
    }),
    async (http) => {
      const { q } = http.req.valid('query');
      return http.json(
        { data: await listMembers(http.var.context, http.req.valid('param'), q) },
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/members',
      summary: 'Add a member to an org, or change their role',
      ...requires('orgs:members:write'),
      request: { params: OrgPath, body: body(SetMember) },
      responses: THE_MEMBER,
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(await setMember(http.var.context, path, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/members/{user_id}',
      summary: 'Remove a user from an org, its projects, its groups and its bindings',
      ...requires('orgs:members:write'),
      request: { params: OrgPath.extend(UserPath.shape) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await removeMember(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/members',
      summary: "List those who have a role in the project itself, besides its org's members",
      ...requires('projects:read'),
      request: { params: ProjectPath },
      responses: THE_MEMBERS,
    }),
    async (http) =>
      http.json({ data: await listMembers(http.var.context, http.req.valid('param')) }, 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/members',
      summary: 'Give a user a role in one project',
      ...requires('projects:members:write'),
      request: { params: ProjectPath, body: body(SetMember) },
      responses: THE_MEMBER,
    }),
    async (http) => {
      const path = http.req.valid('param');
      return http.json(await setMember(http.var.context, path, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/projects/{project_id}/members/{user_id}',
      summary: "Take away a user's role in one project",
      ...requires('projects:members:write'),
      request: { params: ProjectPath.extend(UserPath.shape) },
      responses: { 200: json(z.object({ ok: z.literal(true) }), 'Done') },
    }),
    async (http) => {
      await removeMember(http.var.context, http.req.valid('param'));
      return http.json({ ok: true as const }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/members/{user_id}/tokens',
      summary: "End the tokens that the org's admins have minted for a member",
      ...requires('orgs:members:write'),
      request: { params: OrgPath.extend(UserPath.shape) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await endMintedTokens(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/leave',
      summary: 'Remove the caller from an org',
      ...IN_THE_ORG,
      request: { params: OrgPath },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await leaveOrg(http.var.context, http.req.valid('param').org_id);
      return http.body(null, 204);
    },
  );
