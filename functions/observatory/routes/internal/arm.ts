import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { armLeaves, hearFromArm, registerArm } from '../../../../lib/domain/arms/lifecycle.ts';
import { Standing } from '../../../../lib/domain/arms/schema.ts';
import { claimWork } from '../../../../lib/domain/work/claim.ts';
import { Claim } from '../../../../lib/domain/work/protocol.ts';
import { OfferMessage } from '../../../../lib/domain/work/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms, OPEN_TO_ALL } from '../../guards.ts';

export const armRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/arm/register',
      summary: "Trade a launch code for the arm's token",
      ...OPEN_TO_ALL,
      request: { body: body(z.object({ launch_code: z.string().max(500) })) },
      responses: { 200: json(z.object({ arm_id: z.string(), token: z.string() }), 'The token') },
    }),
    async (http) =>
      http.json(await registerArm(http.var.context, http.req.valid('json').launch_code), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/arm/heartbeat',
      summary: 'Say that the arm is there. The first one makes it ready for work',
      ...forArms('arm:serve'),
      responses: { 200: json(z.object({ standing: Standing }), 'What it is to do') },
    }),
    async (http) => {
      const standing = await hearFromArm(http.var.context, http.var.caller.arm.id);
      return http.json({ standing }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/arm/claim',
      summary: "Claim a project's first open offer",
      ...forArms('arm:serve'),
      request: { body: body(OfferMessage) },
      responses: {
        200: json(z.object({ claim: Claim.nullable(), standing: Standing }), 'The claim, if any'),
      },
    }),
    async (http) => {
      const { context, caller } = http.var;
      const { project_id } = http.req.valid('json');
      return http.json(await claimWork(context, caller.arm.id, project_id), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/arm/leave',
      summary: 'Say that the arm is about to exit',
      ...forArms('arm:serve'),
      request: { body: body(z.object({ reason: z.string().max(500) })) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await armLeaves(http.var.context, http.var.caller.arm.id, http.req.valid('json').reason);
      return http.body(null, 204);
    },
  );
