import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { DefaultHints } from '../../../../lib/domain/manifest/schema.ts';
import { applyPlanChanges } from '../../../../lib/domain/plans/apply-changes.ts';
import { CHANGES_PER_REQUEST, PlanChange } from '../../../../lib/domain/plans/changes.ts';
import { KnownPage, readKnownItems, recentTitles } from '../../../../lib/domain/plans/store.ts';
import { requireKind } from '../../../../lib/domain/work/lease-kinds.ts';
import type { Lease } from '../../../../lib/domain/work/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

const Changes = z.object({
  changes: z.array(PlanChange).max(CHANGES_PER_REQUEST),
  hints: DefaultHints.optional(),
});

function syncedBy(http: { var: { caller: { lease: Lease } } }): string {
  requireKind(http.var.caller.lease, 'sync');
  return http.var.caller.lease.project_id;
}

export const syncRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/sync/known',
      summary: 'Read a page of the items that have had a job',
      ...forArms('lease:hold'),
      request: { body: body(z.object({ after: z.string().max(128).nullable() })) },
      responses: { 200: json(KnownPage, 'The page') },
    }),
    async (http) =>
      http.json(
        await readKnownItems(http.var.context, syncedBy(http), http.req.valid('json').after),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/sync/titles',
      summary: "Read the titles of the project's newest jobs",
      ...forArms('lease:hold'),
      responses: {
        200: json(z.array(z.object({ id: z.string(), title: z.string() })), 'The titles'),
      },
    }),
    async (http) => http.json(await recentTitles(http.var.context, syncedBy(http)), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/sync/changes',
      summary: "Hand in what has changed in the project's plans",
      ...forArms('lease:hold'),
      request: { body: body(Changes) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      const { changes, hints } = http.req.valid('json');
      await applyPlanChanges(http.var.context, syncedBy(http), changes, hints);
      return http.body(null, 204);
    },
  );
