import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { mintUserToken } from '../../../../lib/domain/tokens/mint.ts';
import {
  describeCaller,
  describeToken,
  permissionMatrix,
} from '../../../../lib/domain/tokens/session.ts';
import {
  AuthStatus,
  Mint,
  Minted,
  PermissionMatrix,
  VerifiedToken,
} from '../../../../lib/domain/tokens/session-schema.ts';
import { signOut } from '../../../../lib/domain/tokens/sign-out.ts';
import { allowNoBody, body, json, NO_CONTENT, router } from '../../declare.ts';
import { requires, SIGNED_IN } from '../../guards.ts';
import { OrgPath, ProjectFilter } from '../parameters.ts';

const SignOut = z.strictObject({ all: z.boolean().optional() });

export const sessionRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/me',
      summary: 'Show who the caller is, and what they may do',
      ...SIGNED_IN,
      request: { query: ProjectFilter.extend(OrgPath.partial().shape) },
      responses: { 200: json(AuthStatus, 'The caller') },
    }),
    async (http) => http.json(await describeCaller(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/token/verify',
      summary: 'Check that a token counts now',
      ...SIGNED_IN,
      responses: { 200: json(VerifiedToken, 'It does') },
    }),
    (http) => http.json(describeToken(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/permissions',
      summary: 'List the permissions, and the roles that have each',
      ...SIGNED_IN,
      responses: { 200: json(PermissionMatrix, 'The permissions') },
    }),
    (http) => http.json(permissionMatrix(), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/mint',
      summary: 'Make a token for a user, who becomes a member if need be',
      ...requires('projects:members:write', { on: ['org_id', 'project_id'] }),
      request: { body: body(Mint) },
      responses: { 200: json(Minted, 'The token') },
    }),
    async (http) => http.json(await mintUserToken(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/logout',
      summary: "End the caller's token, or all of the user's",
      ...SIGNED_IN,
      middleware: [...SIGNED_IN.middleware, allowNoBody] as const,
      request: { body: { ...body(SignOut), required: false } },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await signOut(http.var.context, { all: http.req.valid('json').all ?? false });
      return http.body(null, 204);
    },
  );
