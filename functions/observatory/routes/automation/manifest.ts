import { createRoute } from '@hono/zod-openapi';
import {
  getManifest,
  syncManifest,
  validateManifest,
} from '../../../../lib/domain/manifest/operations.ts';
import {
  ManifestVerdict,
  ManifestView,
  SyncManifest,
  ValidateManifest,
} from '../../../../lib/domain/manifest/requests.ts';
import { body, json, router } from '../../declare.ts';
import { requires } from '../../guards.ts';
import { ProjectPath } from '../parameters.ts';

export const manifestRoutes = router()
  .openapi(
    createRoute({
      method: 'get',
      path: '/projects/{project_id}/manifest',
      summary: 'Get the manifest that is in force, and why a newer one is not',
      ...requires('projects:read'),
      request: { params: ProjectPath },
      responses: { 200: json(ManifestView, 'The manifest') },
    }),
    async (http) =>
      http.json(await getManifest(http.var.context, http.req.valid('param').project_id), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/manifest',
      summary: "Put a manifest's flows in force, until that of the project's branch changes",
      ...requires('projects:write'),
      request: { params: ProjectPath, body: body(SyncManifest) },
      responses: { 200: json(ManifestView, 'The manifest') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const manifest = await syncManifest(http.var.context, project_id, http.req.valid('json'));
      return http.json(manifest, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/projects/{project_id}/manifest/validate',
      summary: 'Check a manifest and, on request, that its secrets are set',
      ...requires('secrets:read'),
      request: { params: ProjectPath, body: body(ValidateManifest) },
      responses: { 200: json(ManifestVerdict, 'What is wrong') },
    }),
    async (http) => {
      const { project_id } = http.req.valid('param');
      const verdict = await validateManifest(http.var.context, project_id, http.req.valid('json'));
      return http.json(verdict, 200);
    },
  );
