import { createRoute } from '@hono/zod-openapi';
import { PageQuery, pageOf } from '../../../../lib/domain/input/paging.ts';
import { signOutEverywhere } from '../../../../lib/domain/tokens/sign-out.ts';
import { getUser, listUsers, updateUser } from '../../../../lib/domain/users/operations.ts';
import { UpdateUser, User } from '../../../../lib/domain/users/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { requires, SIGNED_IN } from '../../guards.ts';
import { UserPath } from '../parameters.ts';

export const userRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/system/users',
      summary: 'List all users, oldest first',
      ...requires('system:read'),
      request: { query: PageQuery },
      responses: { 200: json(pageOf(User), 'A page of users') },
    }),
    async (http) => http.json(await listUsers(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/users/{user_id}',
      summary: 'Get a user, or with `me` the caller',
      ...SIGNED_IN,
      request: { params: UserPath },
      responses: { 200: json(User, 'The user') },
    }),
    async (http) =>
      http.json(await getUser(http.var.context, http.req.valid('param').user_id), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/users/{user_id}',
      summary: "Change a user's name, or whether they administer the deployment",
      ...SIGNED_IN,
      request: { params: UserPath, body: body(UpdateUser) },
      responses: { 200: json(User, 'The user') },
    }),
    async (http) => {
      const { user_id } = http.req.valid('param');
      return http.json(await updateUser(http.var.context, user_id, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/users/{user_id}/tokens',
      summary: "End all of a user's tokens",
      ...SIGNED_IN,
      request: { params: UserPath },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await signOutEverywhere(http.var.context, http.req.valid('param').user_id);
      return http.body(null, 204);
    },
  );
