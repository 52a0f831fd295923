import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { answerLoop } from '../../../../lib/domain/health/intervene.ts';
import { Loop, Step } from '../../../../lib/domain/health/schema.ts';
import { admitCall } from '../../../../lib/domain/spend/admit.ts';
import { Admission, Ruling } from '../../../../lib/domain/spend/protocol.ts';
import { recordUsage } from '../../../../lib/domain/spend/record.ts';
import { Usage } from '../../../../lib/domain/spend/usage.ts';
import { attemptKeyOf } from '../../../../lib/domain/work/lease-kinds.ts';
import { body, json, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

export const supervisionRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/calls/admit',
      summary: 'Ask whether a model call may be sent',
      ...forArms('lease:hold'),
      request: { body: body(Admission) },
      responses: { 200: json(Ruling, 'The ruling') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      return http.json(await admitCall(context, caller.lease, http.req.valid('json')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/calls/usage',
      summary: 'Say what the attempt has used in all. A repeat books nothing',
      ...forArms('work:save'),
      request: { body: body(z.object({ usage: Usage })) },
      responses: { 200: json(z.object({ warnings: z.array(z.string()) }), 'Caps that are near') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      const { usage } = http.req.valid('json');
      return http.json({ warnings: await recordUsage(context, attemptKeyOf(caller), usage) }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/loop',
      summary: 'Say that the agent is in a loop',
      ...forArms('lease:hold'),
      request: { body: body(Loop.extend({ number: z.int().min(1) })) },
      responses: { 200: json(z.object({ step: Step.nullable() }), 'What is done about it') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      return http.json(
        { step: await answerLoop(context, caller.lease, http.req.valid('json')) },
        200,
      );
    },
  );
