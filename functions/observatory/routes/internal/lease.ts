import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { Credential } from '../../../../lib/domain/harnesses/catalog.ts';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { Verdict } from '../../../../lib/domain/landing/schema.ts';
import { recordVerdict } from '../../../../lib/domain/landing/verdicts.ts';
import { LogEntry } from '../../../../lib/domain/logs/schema.ts';
import { appendLogs } from '../../../../lib/domain/logs/store.ts';
import { issueJobToken } from '../../../../lib/domain/tokens/issue.ts';
import { gitCredentialFor } from '../../../../lib/domain/work/briefs.ts';
import { Command } from '../../../../lib/domain/work/commands.ts';
import {
  acknowledge,
  recordPush,
  renewLease,
  report,
} from '../../../../lib/domain/work/hold-lease.ts';
import { attemptIn, attemptOf } from '../../../../lib/domain/work/lease-kinds.ts';
import { Brief, Pulse, PushIntent, Report } from '../../../../lib/domain/work/protocol.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

const COMMANDS = { 200: json(z.object({ commands: z.array(Command) }), 'What the arm is to do') };

export const leaseRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/acknowledge',
      summary: 'Acknowledge claimed work, and get its brief',
      ...forArms('lease:hold'),
      responses: { 200: json(Brief, 'The brief') },
    }),
    async (http) => http.json(await acknowledge(http.var.context, http.var.caller.lease), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/token',
      summary: "Get a token for the job's own calls to the public routes",
      ...forArms('lease:hold'),
      responses: { 200: json(z.object({ token: z.string() }), 'The token') },
    }),
    async (http) => {
      const { context, caller } = http.var;
      return http.json({ token: await issueJobToken(context, attemptOf(caller.lease)) }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/heartbeat',
      summary: 'Renew the lease',
      ...forArms('lease:hold'),
      request: { body: body(Pulse) },
      responses: COMMANDS,
    }),
    async (http) => {
      const { context, caller } = http.var;
      const commands = await renewLease(context, caller.lease, http.req.valid('json'));
      return http.json({ commands }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/logs',
      summary: "Add to the attempt's log",
      ...forArms('lease:hold'),
      request: { body: body(z.object({ job_id: Reference, entries: z.array(LogEntry) })) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      const { job_id, entries } = http.req.valid('json');
      await appendLogs(http.var.context, attemptIn(http.var.caller.lease, job_id), entries);
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/git-credential',
      summary: 'Get a git credential that is newly minted, if it is one that runs out',
      ...forArms('lease:hold'),
      responses: { 200: json(z.object({ credential: Credential.nullable() }), 'The credential') },
    }),
    async (http) =>
      http.json(
        { credential: await gitCredentialFor(http.var.context, http.var.caller.lease) },
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/verdict',
      summary: 'Say what became of one job of the batch',
      ...forArms('lease:hold'),
      request: { body: body(z.object({ job_id: Reference, verdict: Verdict })) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      const { job_id, verdict } = http.req.valid('json');
      await recordVerdict(http.var.context, http.var.caller.lease, job_id, verdict);
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/push',
      summary: 'Record a push before making it. If the answer says to stop, do not make it',
      ...forArms('lease:hold'),
      request: { body: body(PushIntent) },
      responses: COMMANDS,
    }),
    async (http) => {
      const { context, caller } = http.var;
      const commands = await recordPush(context, caller.lease, http.req.valid('json'));
      return http.json({ commands }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/report',
      summary: 'Report how the work ended, and give up the lease',
      ...forArms('lease:hold'),
      request: { body: body(Report.and(Pulse.pick({ vitals: true }))) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await report(http.var.context, http.var.caller.lease, http.req.valid('json'));
      return http.body(null, 204);
    },
  );
