import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  getAccessRequest,
  listAccessRequests,
  requestAccess,
} from '../../../../../lib/domain/access-requests/operations.ts';
import { reviewAccessRequest } from '../../../../../lib/domain/access-requests/review.ts';
import {
  AccessRequest,
  AccessRequestPage,
  AccessRequestQuery,
  RequestAccess,
  Review,
} from '../../../../../lib/domain/access-requests/schema.ts';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { allowNoBody, body, json, router } from '../../../declare.ts';
import { OPEN_FOR_SIGN_IN, requires } from '../../../guards.ts';

const RequestPath = z.object({ id: Reference });

const MAY_REVIEW = requires('system:write');
const REVIEW = {
  ...MAY_REVIEW,
  middleware: [...MAY_REVIEW.middleware, allowNoBody],
  request: { params: RequestPath, body: { ...body(Review), required: false } },
  responses: { 200: json(AccessRequest, 'The request') },
};

export const accessRequestRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/request-access',
      summary: 'Ask for an org of your own',
      ...OPEN_FOR_SIGN_IN,
      request: { body: body(RequestAccess) },
      responses: { 201: json(AccessRequest, 'The request. Whoever has its id can read it.') },
    }),
    async (http) => http.json(await requestAccess(http.var.context, http.req.valid('json')), 201),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/request-access/{id}',
      summary: 'See what has become of an access request',
      ...OPEN_FOR_SIGN_IN,
      request: { params: RequestPath },
      responses: { 200: json(AccessRequest, 'The request') },
    }),
    async (http) =>
      http.json(await getAccessRequest(http.var.context, http.req.valid('param').id), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/admin/access-requests',
      summary: 'List access requests, oldest first',
      ...requires('system:read'),
      request: { query: AccessRequestQuery },
      responses: { 200: json(AccessRequestPage, 'A page of requests') },
    }),
    async (http) =>
      http.json(await listAccessRequests(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/admin/access-requests/{id}/approve',
      summary: 'Approve an access request, which makes its org and its owner',
      ...REVIEW,
    }),
    async (http) => {
      const [{ id }, review] = [http.req.valid('param'), http.req.valid('json')];
      return http.json(await reviewAccessRequest(http.var.context, id, 'approve', review), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/admin/access-requests/{id}/reject',
      summary: 'Reject an access request',
      ...REVIEW,
    }),
    async (http) => {
      const [{ id }, review] = [http.req.valid('param'), http.req.valid('json')];
      return http.json(await reviewAccessRequest(http.var.context, id, 'reject', review), 200);
    },
  );
