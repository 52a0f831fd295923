import { createRoute } from '@hono/zod-openapi';
import { z } from 'zod';
import { rotateAdminKey } from '../../../../lib/domain/tokens/admin-key.ts';
import { Jwks, RotateKey, SigningKeys } from '../../../../lib/domain/tokens/key-schema.ts';
import {
  listSigningKeys,
  publicKeys,
  rotateSigningKey,
} from '../../../../lib/domain/tokens/signing-keys.ts';
import { body, json, router } from '../../declare.ts';
import { OPEN_TO_ALL, requires } from '../../guards.ts';

const JWKS = {
  method: 'get',
  summary: 'List the public keys that tokens are signed with',
  ...OPEN_TO_ALL,
  responses: { 200: json(Jwks, 'The keys') },
} as const;

export const keyRoutes = router()
  .openapi(createRoute({ ...JWKS, path: '/.well-known/jwks.json' }), async (http) =>
    http.json(await publicKeys(http.var.context), 200),
  )
  .openapi(createRoute({ ...JWKS, path: '/auth/jwks' }), async (http) =>
    http.json(await publicKeys(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/admin/signing-keys',
      summary: 'List the signing keys, and when each retires',
      ...requires('system:read'),
      responses: { 200: json(SigningKeys, 'The keys') },
    }),
    async (http) => http.json(await listSigningKeys(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/admin/signing-keys/rotate',
      summary: 'Sign with a new key from now on',
      ...requires('system:write'),
      request: { body: body(RotateKey) },
      responses: { 200: json(SigningKeys, 'The keys') },
    }),
    async (http) =>
      http.json(await rotateSigningKey(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/admin/key/rotate',
      summary: "Replace the administrator's key. The old one ends at once",
      ...requires('system:write'),
      responses: { 200: json(z.object({ key: z.string() }), 'The new key') },
    }),
    async (http) => http.json(await rotateAdminKey(http.var.context), 200),
  );
