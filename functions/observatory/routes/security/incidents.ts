import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { actorOf } from '../../../../lib/domain/context.ts';
import {
  getIncident,
  IncidentQuery,
  listIncidents,
  Resolution,
  resolveIncident,
} from '../../../../lib/domain/incidents/operations.ts';
import { Incident } from '../../../../lib/domain/incidents/schema.ts';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { pageOf } from '../../../../lib/domain/input/paging.ts';
import { body, json, router } from '../../declare.ts';
import { BY_PROJECT, requires } from '../../guards.ts';

const IncidentPath = z.object({ incident_id: Reference });

export const incidentRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/incidents',
      summary: 'List incidents, newest first',
      ...requires('jobs:read', BY_PROJECT),
      request: { query: IncidentQuery },
      responses: { 200: json(pageOf(Incident), 'A page of incidents') },
    }),
    async (http) => http.json(await listIncidents(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/api/incidents/{incident_id}',
      summary: 'Get an incident, with what was done',
      ...requires('jobs:read'),
      request: { params: IncidentPath },
      responses: { 200: json(Incident, 'The incident') },
    }),
    async (http) =>
      http.json(await getIncident(http.var.context, http.req.valid('param').incident_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/api/incidents/{incident_id}/resolve',
      summary: 'Say that an incident has been dealt with',
      ...requires('incidents:write'),
      request: { params: IncidentPath, body: body(Resolution) },
      responses: { 200: json(Incident, 'The incident') },
    }),
    async (http) => {
      const { incident_id: id } = http.req.valid('param');
      const resolution = http.req.valid('json');
      return http.json(
        await resolveIncident(http.var.context, id, actorOf(http.var.context).id, resolution),
        200,
      );
    },
  );
