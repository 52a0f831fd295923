import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { claimsOf } from '../../../../lib/domain/claims/by-hand.ts';
import {
  ClaimAnswer,
  ClaimRequest,
  claimPaths,
  releasePaths,
  within,
} from '../../../../lib/domain/claims/operations.ts';
import { ClaimPaths } from '../../../../lib/domain/claims/paths.ts';
import { FileClaim } from '../../../../lib/domain/claims/schema.ts';
import { attemptOf } from '../../../../lib/domain/work/lease-kinds.ts';
import { body, json, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

export const agentClaimRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/claims/take',
      summary: 'Claim paths for the job',
      ...forArms('lease:hold'),
      request: { body: body(ClaimRequest) },
      responses: { 200: json(ClaimAnswer, 'What it got, and what is in the way') },
    }),
    async (http) => {
      const { job_id } = attemptOf(http.var.caller.lease);
      return http.json(await claimPaths(http.var.context, job_id, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/claims/release',
      summary: "Give up the job's claims within these paths",
      ...forArms('lease:hold'),
      request: { body: body(z.object({ paths: ClaimPaths })) },
      responses: { 200: json(z.array(z.string()), 'Those that it held') },
    }),
    async (http) => {
      const { lease } = http.var.caller;
      const key = { project_id: lease.project_id, job_id: attemptOf(lease).job_id };
      return http.json(
        await releasePaths(http.var.context, key, within(http.req.valid('json').paths)),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/claims/list',
      summary: "List the project's claims",
      ...forArms('lease:hold'),
      responses: { 200: json(z.array(FileClaim), 'The claims') },
    }),
    async (http) =>
      http.json(await claimsOf(http.var.context, http.var.caller.lease.project_id), 200),
  );
