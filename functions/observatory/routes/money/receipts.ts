import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import {
  compareAttempts,
  getReceipt,
  getReceiptById,
} from '../../../../lib/domain/spend/receipts/queries.ts';
import { Comparison, Receipt } from '../../../../lib/domain/spend/receipts/schema.ts';
import { json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { AttemptNumber, JobPath } from '../parameters.ts';

const CompareQuery = z.strictObject({
  a: AttemptNumber,
  b: AttemptNumber,
  include_receipt: z.stringbool().optional(),
});

export const receiptRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/receipt',
      summary: "Get the receipt of a job's last attempt, or of another",
      ...requires('budgets:read'),
      request: { params: JobPath, query: z.strictObject({ attempt: AttemptNumber.optional() }) },
      responses: { 200: json(Receipt, 'The receipt') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      const { attempt } = http.req.valid('query');
      return http.json(await getReceipt(http.var.context, job_id, attempt), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/attempts/{attempt_id}/receipt',
      summary: "Get an attempt's receipt by the attempt's id",
      ...requires('budgets:read'),
      request: { params: JobPath.extend({ attempt_id: Reference }) },
      responses: { 200: json(Receipt, 'The receipt') },
    }),
    async (http) => {
      const { job_id, attempt_id } = http.req.valid('param');
      return http.json(await getReceiptById(http.var.context, job_id, attempt_id), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/jobs/{job_id}/compare',
      summary: 'Compare what two attempts have cost',
      ...requires('budgets:read'),
      request: { params: JobPath, query: CompareQuery },
      responses: { 200: json(Comparison, 'Both attempts') },
    }),
    async (http) => {
      const { job_id } = http.req.valid('param');
      const { a, b, include_receipt = false } = http.req.valid('query');
      return http.json(
        await compareAttempts(http.var.context, job_id, [a, b], include_receipt),
        200,
      );
    },
  );
