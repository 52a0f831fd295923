import { createRoute } from '@hono/zod-openapi';
import { Explanation, PrincipalAccess, Verdict } from '../../../../../lib/domain/policy/answers.ts';
import { can, explain } from '../../../../../lib/domain/policy/explain.ts';
import { describeAccess } from '../../../../../lib/domain/policy/memberships.ts';
import { NamedSubject, Question } from '../../../../../lib/domain/policy/requests.ts';
import { json, router } from '../../../declare.ts';
import { IN_THE_ORG } from '../../../guards.ts';
import { OrgPath } from '../../parameters.ts';

export const questionRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/can',
      summary: 'Say whether someone has a permission, here or on one resource',
      ...IN_THE_ORG,
      request: { params: OrgPath, query: Question },
      responses: { 200: json(Verdict, 'The verdict') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await can(http.var.context, org_id, http.req.valid('query')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/explain',
      summary: 'Say the same, with each grant that was weighed',
      ...IN_THE_ORG,
      request: { params: OrgPath, query: Question },
      responses: { 200: json(Explanation, 'The verdict and its reasons') },
    }),
    async (http) => {
      const { org_id } = http.req.valid('param');
      return http.json(await explain(http.var.context, org_id, http.req.valid('query')), 200);
    },
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/orgs/{org_id}/access/principals/{principal_type}/{principal_id}/memberships',
      summary: "Show someone's roles, groups, bindings and scopes in an org",
      ...IN_THE_ORG,
      request: { params: OrgPath.extend(NamedSubject.shape) },
      responses: { 200: json(PrincipalAccess, 'Their access') },
    }),
    async (http) => http.json(await describeAccess(http.var.context, http.req.valid('param')), 200),
  );
