import { createRoute } from '@hono/zod-openapi';
import {
  emitEvent,
  getEvent,
  listEvents,
  listOrgEvents,
} from '../../../../lib/domain/events/operations.ts';
import {
  EmitEvent,
  EventQuery,
  OrgEventList,
  OrgEventQuery,
} from '../../../../lib/domain/events/requests.ts';
import { Event } from '../../../../lib/domain/events/schema.ts';
import { Reference } from '../../../../lib/domain/input/fields.ts';
import { pageOf } from '../../../../lib/domain/input/paging.ts';
import { body, json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { OrgPath, ProjectPath } from '../parameters.ts';

export const eventRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/events',
      summary: 'Send an event, which may trigger runs',
      ...requires('events:write'),
      request: { params: ProjectPath, body: body(EmitEvent) },
      responses: { 201: json(Event, 'The event, or the first with its `dedupe_key`') },
    }),
    async (http) =>
      http.json(
        await emitEvent(
          http.var.context,
          http.req.valid('param').project_id,
          http.req.valid('json'),
        ),
        201,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/events',
      summary: "List a project's events, newest first",
      ...requires('events:read'),
      request: { params: ProjectPath, query: EventQuery },
      responses: { 200: json(pageOf(Event), 'A page of events') },
    }),
    async (http) =>
      http.json(
        await listEvents(
          http.var.context,
          http.req.valid('param').project_id,
          http.req.valid('query'),
        ),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/events/{eventId}',
      summary: 'Get an event, and how it fared with each trigger',
      ...requires('events:read'),
      request: { params: ProjectPath.extend({ eventId: Reference }) },
      responses: { 200: json(Event, 'The event') },
    }),
    async (http) => {
      const { project_id, eventId } = http.req.valid('param');
      return http.json(await getEvent(http.var.context, project_id, eventId), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/events',
      summary: "List the events of all of an org's projects",
      ...requires('events:read'),
      request: { params: OrgPath, query: OrgEventQuery },
      responses: { 200: json(OrgEventList, 'A page of events, newest first') },
    }),
    async (http) =>
      http.json(
        await listOrgEvents(
          http.var.context,
          http.req.valid('param').org_id,
          http.req.valid('query'),
        ),
        200,
      ),
  );
