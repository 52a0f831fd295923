import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import {
  CheckpointLinks,
  checkpointLinks,
  recordCheckpoint,
} from '../../../../lib/domain/attempts/checkpoints.ts';
import { recordUpload, Upload, uploadLink } from '../../../../lib/domain/attempts/saved-work.ts';
import { Artifact, CheckpointParts } from '../../../../lib/domain/attempts/schema.ts';
import { body, json, NO_CONTENT, router } from '../../declare.ts';
import { forArms } from '../../guards.ts';

export const artifactRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/artifacts/link',
      summary: 'Get a link to upload to',
      ...forArms('work:save'),
      request: { body: body(z.object({ artifact: Artifact })) },
      responses: { 200: json(z.object({ url: z.string().nullable() }), 'Null if it is saved') },
    }),
    async (http) => {
      const { artifact } = http.req.valid('json');
      return http.json({ url: await uploadLink(http.var.context, http.var.caller, artifact) }, 200);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/artifacts/record',
      summary: 'Record what has been uploaded',
      ...forArms('work:save'),
      request: { body: body(Upload) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await recordUpload(http.var.context, http.var.caller, http.req.valid('json'));
      return http.body(null, 204);
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/checkpoint/links',
      summary: 'Get links to upload a checkpoint to',
      ...forArms('lease:hold'),
      responses: { 200: json(CheckpointLinks, 'Where each part goes') },
    }),
    async (http) => http.json(await checkpointLinks(http.var.context, http.var.caller.lease), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/internal/lease/checkpoint/record',
      summary: 'Make the uploaded parts the checkpoint',
      ...forArms('lease:hold'),
      request: { body: body(CheckpointParts.partial()) },
      responses: NO_CONTENT,
    }),
    async (http) => {
      await recordCheckpoint(http.var.context, http.var.caller.lease, http.req.valid('json'));
      return http.body(null, 204);
    },
  );
