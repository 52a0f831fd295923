import { createRoute } from '@hono/zod-openapi';
import {
  getOrgBudget,
  getProjectBudget,
  updateOrgBudget,
  updateProjectBudget,
} from '../../../../lib/domain/budgets/operations.ts';
import { BudgetChange, OwnerBudget, ProjectBudget } from '../../../../lib/domain/budgets/schema.ts';
import { body, json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { OrgPath, ProjectPath } from '../parameters.ts';

export const budgetRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/budget',
      summary: "Show a project's caps, and how much of them is spent",
      ...requires('budgets:read'),
      request: { params: ProjectPath },
      responses: { 200: json(ProjectBudget, 'The budget') },
    }),
    async (http) =>
      http.json(await getProjectBudget(http.var.context, http.req.valid('param').project_id), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/projects/{project_id}/budget',
      summary: "Change a project's caps",
      ...requires('budgets:write'),
      request: { params: ProjectPath, body: body(BudgetChange) },
      responses: { 200: json(ProjectBudget, 'The budget') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      return http.json(
        await updateProjectBudget(http.var.context, project_id, http.req.valid('json')),
        200,
      );
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/budget',
      summary: "Show an org's caps, and how much of them is spent",
      ...requires('budgets:read'),
      request: { params: OrgPath },
      responses: { 200: json(OwnerBudget, 'The budget') },
    }),
    async (http) =>
      http.json(await getOrgBudget(http.var.context, http.req.valid('param').org_id), 200),
  )
  .openapi(
    createRoute({
      method: 'patch',
      path: '/orgs/{org_id}/budget',
      summary: "Change an org's caps",
      ...requires('budgets:write'),
      request: { params: OrgPath, body: body(BudgetChange) },
      responses: { 200: json(OwnerBudget, 'The budget') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(
        await updateOrgBudget(http.var.context, org_id, http.req.valid('json')),
        200,
      );
    },
  );
