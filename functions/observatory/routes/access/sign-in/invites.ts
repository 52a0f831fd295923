import { createRoute } from '@hono/zod-openapi';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import {
  createInvite,
  listInvites,
  revokeInvite,
} from '../../../../../lib/domain/invites/operations.ts';
import { CreateInvite, Invite, InviteByEmail } from '../../../../../lib/domain/invites/schema.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../../declare.ts';
import { requires } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

export const inviteRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/invites',
      summary: 'Invite an email address, an SSH key, a GitHub name or a Nostr key to an org',
      ...requires('orgs:invite', { on: ['org_id'] }),
      request: { body: body(CreateInvite) },
      responses: { 200: json(Invite, 'The invite, with its code') },
    }),
    async (http) => http.json(await createInvite(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/invites/{org_id}',
      summary: "List an org's invites",
      ...requires('orgs:invite'),
      request: { params: OrgPath },
      responses: { 200: json(listOf(Invite), 'The invites, newest first') },
    }),
    async (http) =>
      http.json({ data: await listInvites(http.var.context, http.req.valid('param').org_id) }, 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/invites',
      summary: 'Invite an email address to an org',
      ...requires('orgs:invite'),
      request: { params: OrgPath, body: body(InviteByEmail) },
      responses: { 201: json(Invite, 'The invite, with its code') },
    }),
    async (http) => {
      const request = { ...http.req.valid('json'), ...http.req.valid('param') };
      return http.json(await createInvite(http.var.context, request), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/invites',
      summary: "List an org's invites",
      ...requires('orgs:invite'),
      request: { params: OrgPath },
      responses: { 200: json(listOf(Invite), 'The invites, newest first') },
    }),
    async (http) =>
      http.json({ data: await listInvites(http.var.context, http.req.valid('param').org_id) }, 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/orgs/{org_id}/invites/{invite_id}',
      summary: 'Revoke an invite',
      ...requires('orgs:invite'),
      request: { params: OrgPath.extend({ invite_id: Reference }) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await revokeInvite(http.var.context, http.req.valid('param'));
      return http.body(null, 204);
    },
  );
