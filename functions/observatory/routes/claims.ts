import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  AddClaim,
  addClaim,
  listClaims,
  releaseClaim,
  transferClaim,
} from '../../../lib/domain/claims/by-hand.ts';
import { ClaimId, FileClaim } from '../../../lib/domain/claims/schema.ts';
import { Reference } from '../../../lib/domain/input/fields.ts';
import { body, json, NO_CONTENT, router } from '../declare.ts';
import { BY_PROJECT, requires } from '../guards.ts';
import { ProjectFilter } from './parameters.ts';

const ClaimIdPath = z.object({ claim_id: ClaimId });

export const claimRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/claims',
      summary: 'List who holds which files',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: ProjectFilter },
      responses: { 200: json(z.object({ data: z.array(FileClaim) }), 'The claims') },
    }),
    async (http) =>
      http.json(
        { data: await listClaims(http.var.context, http.req.valid('query').project_id) },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/claims',
      summary: 'Claim a file, a folder or a glob for a job',
      ...requires('claims:write', { on: ['job_id'] }),
      request: { body: body(AddClaim) },
      responses: { 201: json(FileClaim, 'The claim') },
    }),
    async (http) => http.json(await addClaim(http.var.context, http.req.valid('json')), 201),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/claims/{claim_id}/transfer',
      summary: 'Give a claim to another job',
      ...requires('claims:write', { on: ['job_id'] }),
      request: { params: ClaimIdPath, body: body(z.strictObject({ job_id: Reference })) },
      responses: { 200: json(FileClaim, 'The new claim') },
    }),
    async (http) => {
      const { claim_id } = http.req.valid('param');
      return http.json(
        await transferClaim(http.var.context, claim_id, http.req.valid('json').job_id),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/api/claims/{claim_id}',
      summary: 'Release a claim',
      ...requires('claims:write'),
      request: { params: ClaimIdPath },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await releaseClaim(http.var.context, http.req.valid('param').claim_id);
      return http.body(null, 204);
    },
  );
