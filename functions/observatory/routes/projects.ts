import { createRoute } from '@hono/zod-openapi';
import { DeletedQuery, DeletionQuery } from '../../../lib/domain/input/fields.ts';
import { pageOf } from '../../../lib/domain/input/paging.ts';
import { withOrgId } from '../../../lib/domain/orgs/operations.ts';
import { deleteProject } from '../../../lib/domain/projects/delete.ts';
import {
  createProject,
  ensureProject,
  getProject,
  listProjects,
  updateProject,
} from '../../../lib/domain/projects/operations.ts';
import {
  CreateProject,
  EnsureProject,
  Project,
  ProjectQuery,
  UpdateProject,
} from '../../../lib/domain/projects/schema.ts';
import { requestSync } from '../../../lib/domain/repositories/sync.ts';
import { body, json, NO_CONTENT, router } from '../declare.ts';
import { requires } from '../guards.ts';
import { ProjectPath } from './parameters.ts';

export const projectRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects',
      summary: 'Create a project. The open items of its plan start to run',
      ...requires('projects:create', { on: ['org_id'] }),
      request: { body: body(CreateProject) },
      responses: { 201: json(Project, 'The new project') },
    }),
    async (http) => {
      const request = await withOrgId(http.var.context, http.req.valid('json'));
      return http.json(await createProject(http.var.context, request), 201);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/ensure',
      summary: 'Find a project by org and name, or else create it',
      ...requires('projects:create', { on: ['org_id'] }),
      request: { body: body(EnsureProject) },
      responses: { 200: json(Project, 'The project') },
    }),
    async (http) => {
      const request = await withOrgId(http.var.context, http.req.valid('json'));
      return http.json(await ensureProject(http.var.context, request), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects',
      summary: 'List projects, oldest first',
      ...requires('projects:read', { isFiltered: true }),
      request: { query: ProjectQuery },
      responses: { 200: json(pageOf(Project), 'A page of projects') },
    }),
    async (http) => http.json(await listProjects(http.var.context, http.req.valid('query')), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}',
      summary: 'Get a project by id or slug',
      ...requires('projects:read'),
      request: { params: ProjectPath, query: DeletedQuery },
      responses: { 200: json(Project, 'The project') },
    }),
    async (http) =>
      http.json(
        await getProject(
          http.var.context,
          http.req.valid('param').project_id,
          http.req.valid('query'),
        ),
        200,
      ),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/projects/{project_id}',
      summary: "Change a project's name, repository or branch",
      ...requires('projects:write'),
      request: { params: ProjectPath, body: body(UpdateProject) },
      responses: { 200: json(Project, 'The project') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const project = await updateProject(http.var.context, project_id, http.req.valid('json'));
      return http.json(project, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/sync',
      summary: 'Have the plan and manifest read now, rather than at the next poll',
      ...requires('projects:write'),
      request: { params: ProjectPath },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await requestSync(http.var.context, http.req.valid('param').project_id);
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'delete',
      path: '/projects/{project_id}',
      summary: 'Delete a project: stop its jobs, and remove its secrets',
      ...requires('projects:delete', { includesDeleted: true }),
      request: { params: ProjectPath, query: DeletionQuery },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await deleteProject(http.var.context, http.req.valid('param').project_id);
      return http.body(null, 204);
    },
  );
