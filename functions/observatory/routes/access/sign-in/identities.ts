import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  addIdentity,
  importIdentities,
  listIdentities,
  removeIdentity,
} from '../../../../../lib/domain/identities/operations.ts';
import {
  AddIdentity,
  Identity,
  ImportIdentities,
  Whose,
} from '../../../../../lib/domain/identities/schema.ts';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { body, json, listOf, NO_CONTENT, router } from '../../../declare.ts';
import { SIGNED_IN } from '../../../guards.ts';

export const identityRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/identities',
      summary: "List the caller's ways to sign in, or another user's",
      ...SIGNED_IN,
      request: { query: Whose },
      responses: { 200: json(listOf(Identity), 'The identities, oldest first') },
    }),
    async (http) =>
      http.json({ data: await listIdentities(http.var.context, http.req.valid('query')) }, 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/identities',
      summary: 'Register an SSH or a Nostr public key',
      ...SIGNED_IN,
      request: { body: body(AddIdentity) },
      responses: { 200: json(Identity, 'The identity') },
    }),
    async (http) => http.json(await addIdentity(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/identities/github',
      summary: 'Register the SSH keys that GitHub lists for a user name',
      ...SIGNED_IN,
      request: { body: body(ImportIdentities) },
      responses: { 200: json(listOf(Identity), 'The identities') },
    }),
    async (http) =>
      http.json({ data: await importIdentities(http.var.context, http.req.valid('json')) }, 200),
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/auth/identities/{identity_id}',
      summary: 'Remove a way to sign in, and end the tokens that it gave',
      ...SIGNED_IN,
      request: { params: z.object({ identity_id: Reference }), query: Whose },
      responses: NO_CONTENT,
    }),
    async (http) => {
      const { identity_id } = http.req.valid('param');
      await removeIdentity(http.var.context, identity_id, http.req.valid('query'));
      return http.body(null, 204);
    },
  );
