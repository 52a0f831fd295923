import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { clearCall, recordRefusal } from '../../../../lib/domain/permits/operations.ts';
import {
  Clearance,
  FlaggedCall,
  RefusedConnection,
} from '../../../../lib/domain/permits/schema.ts';
import { sealingKeyOf } from '../../../../lib/domain/secrets/sealing-key.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

export const guardRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/guard/call',
      summary: 'Report a call that the guard has flagged, and learn whether it may run',
      ...forArms('lease:hold'),
      request: { body: body(FlaggedCall) },
      responses: { 200: json(Clearance, 'The answer') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      return http.json(await clearCall(context, caller.lease, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/guard/connection',
      summary: 'Record a connection that the proxy has refused',
      ...forArms('lease:hold'),
      request: { body: body(RefusedConnection) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await recordRefusal(http.var.context, http.var.caller.lease, http.req.valid('json'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/sealing-key',
      summary: "Get the key of the project's saved files that may hold a secret",
      ...forArms('lease:hold'),
      responses: { 200: json(z.object({ key: z.string() }), 'The key') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      return http.json({ key: await sealingKeyOf(context, caller.lease.project_id) }, 200);
    },
  );
