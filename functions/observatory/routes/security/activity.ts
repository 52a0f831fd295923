import { createRoute } from '@hono/zod-openapi';
import { ActivityQuery, listActivity } from '../../../../lib/domain/activity/queries.ts';
import { Activity } from '../../../../lib/domain/activity/schema.ts';
import { pageOf } from '../../../../lib/domain/input/paging.ts';
import { json, router } from '../../declare.ts';
import { BY_PROJECT, requires } from '../../guards.ts';

export const activityRoutes = router().openapi(
  createRoute({
    method: 'get',
    path: '/api/activity',
    summary: 'Read the audit log: what people, agents and the brain have done, newest first',
    ...requires('jobs:read', { ...BY_PROJECT, includesDeleted: true }),
    request: { query: ActivityQuery },
    responses: { 200: json(pageOf(Activity), 'A page of activity') },
  }),
  async (http) => http.json(await listActivity(http.var.context, http.req.valid('query')), 200),
);
