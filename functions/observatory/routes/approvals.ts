import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  ApprovalQuery,
  decideApproval,
  getApproval,
  listApprovals,
} from '../../../lib/domain/approvals/operations.ts';
import { Approval } from '../../../lib/domain/approvals/schema.ts';
import { actorOf } from '../../../lib/domain/context.ts';
import { Reference } from '../../../lib/domain/input/fields.ts';
import { pageOf } from '../../../lib/domain/input/paging.ts';
import { Comment, Reason } from '../../../lib/domain/jobs/review.ts';
import { allowNoBody, body, json, router } from '../declare.ts';
import { BY_PROJECT, requires } from '../guards.ts';

const ApprovalPath = z.object({ approval_id: Reference });

const decider = requires('approvals:decide');

export const approvalRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/approvals',
      summary: 'List what waits for a person, newest first',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: ApprovalQuery },
      responses: { 200: json(pageOf(Approval), 'A page of approvals') },
    }),
    async (http) => http.json(await listApprovals(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/approvals/{approval_id}',
      summary: 'Get an approval',
      ...requires('jobs:read'),
      request: { params: ApprovalPath },
      responses: { 200: json(Approval, 'The approval') },
    }),
    async (http) =>
      http.json(await getApproval(http.var.context, http.req.valid('param').approval_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/approvals/{approval_id}/approve',
      summary: 'Approve. `on_approve` says what that does',
      ...decider,
      middleware: [...decider.middleware, allowNoBody] as const,
      request: {
        params: ApprovalPath,
        body: { ...body(z.strictObject({ comment: Comment.optional() })), required: false },
      },
      responses: { 200: json(Approval, 'The approval') },
    }),
    async (http) => {
      const { approval_id } = http.req.valid('param');
      const { comment = null } = http.req.valid('json');
      const decision = { status: 'approved', by: actorOf(http.var.context).id, comment } as const;
      return http.json(await decideApproval(http.var.context, approval_id, decision), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/approvals/{approval_id}/reject',
      summary: 'Reject. `on_reject` says what that does',
      ...requires('approvals:decide'),
      request: { params: ApprovalPath, body: body(z.strictObject({ reason: Reason })) },
      responses: { 200: json(Approval, 'The approval') },
    }),
    async (http) => {
      const { approval_id } = http.req.valid('param');
      const { reason: comment } = http.req.valid('json');
      const decision = { status: 'rejected', by: actorOf(http.var.context).id, comment } as const;
      return http.json(await decideApproval(http.var.context, approval_id, decision), 200);
    },
  );
