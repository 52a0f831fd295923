import { createRoute } from '@hono/zod-openapi';
import { bootstrap, bootstrapStatus } from '../../../../../lib/domain/sign-in/bootstrap.ts';
import { answerChallenge, createChallenge } from '../../../../../lib/domain/sign-in/challenges.ts';
import {
  AnswerChallenge,
  AskChallenge,
  Bootstrap,
  BootstrapStatus,
  Challenge,
} from '../../../../../lib/domain/sign-in/schema.ts';
import { IssuedToken } from '../../../../../lib/domain/tokens/claims.ts';
import { body, json, router } from '../../../declare.ts';
import { OPEN_FOR_SIGN_IN } from '../../../guards.ts';

export const loginRoutes = router()
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/challenge',
      summary: 'Get a nonce to sign with an SSH or a Nostr key',
      ...OPEN_FOR_SIGN_IN,
      request: { body: body(AskChallenge) },
      responses: { 200: json(Challenge, 'The challenge, which is good once for 5 minutes') },
    }),
    async (http) => http.json(await createChallenge(http.var.context, http.req.valid('json')), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/verify',
      summary: 'Sign in with the signature of a challenge',
      ...OPEN_FOR_SIGN_IN,
      request: { body: body(AnswerChallenge) },
      responses: { 200: json(IssuedToken, 'The token') },
    }),
    async (http) =>
      http.json(await answerChallenge(http.var.context, http.req.valid('json'), http.req.url), 200),
  )
  .openapi(
    createRoute({
      method: 'get',
      path: '/auth/bootstrap/status',
      summary: 'Tell whether the first administrator has been made',
      ...OPEN_FOR_SIGN_IN,
      responses: { 200: json(BootstrapStatus, 'The state of the bootstrap') },
    }),
    async (http) => http.json(await bootstrapStatus(http.var.context), 200),
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/bootstrap',
      summary: "Make or recover an administrator, with the administrator's key",
      ...OPEN_FOR_SIGN_IN,
      request: { body: body(Bootstrap) },
      responses: { 200: json(IssuedToken, 'Their token') },
    }),
    async (http) => http.json(await bootstrap(http.var.context, http.req.valid('json')), 200),
  );
