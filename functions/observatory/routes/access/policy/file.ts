import { createRoute } from '@hono/zod-openapi';
import { AccessPlan } from '../../../../../lib/domain/policy/answers.ts';
import { PlanRequest, SyncRequest } from '../../../../../lib/domain/policy/file.ts';
import { planAccess, syncAccess } from '../../../../../lib/domain/policy/sync.ts';
import { body, json, router } from '../../../declare.ts';
import { requires } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

export const fileRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/plan',
      summary: 'Show what an access file would change',
      ...requires('access:read'),
      request: { params: OrgPath, body: body(PlanRequest) },
      responses: { 200: json(AccessPlan, 'What would change') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await planAccess(http.var.context, org_id, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/orgs/{org_id}/access/sync',
      summary: 'Apply an access file, all of it or nothing',
      ...requires('access:write'),
      request: { params: OrgPath, body: body(SyncRequest) },
      responses: { 200: json(AccessPlan, 'What has changed') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await syncAccess(http.var.context, org_id, http.req.valid('json')), 200);
    },
  );
