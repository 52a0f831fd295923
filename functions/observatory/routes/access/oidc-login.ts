import { createRoute } from '@hono/zod-openapi';
import type { Context as HttpContext, MiddlewareHandler } from 'hono';
import { getCookie, setCookie } from 'hono/cookie';
import { z } from 'zod';
import { Refusal } from '../../../../lib/domain/errors.ts';
import { beginLogin, finishLogin, type Return } from '../../../../lib/domain/oidc/login.ts';
import { PAGE_HEADERS, refusalPage, renderPage } from '../../../../lib/domain/oidc/page.ts';
import {
  CALLBACK_PATH,
  CallbackQuery,
  LOGIN_LIFE_MS,
  LOGIN_PATH,
  LoginQuery,
  RedeemCode,
} from '../../../../lib/domain/oidc/protocol.ts';
import { redeemCode } from '../../../../lib/domain/oidc/redeem.ts';
import { SECOND } from '../../../../lib/domain/time.ts';
import { IssuedToken } from '../../../../lib/domain/tokens/claims.ts';
import { auditRefusal } from '../../audit.ts';
import { body, json, router } from '../../declare.ts';
import { OPEN_FOR_SIGN_IN } from '../../guards.ts';
import type { ApiEnv } from '../../request.ts';

type Http = HttpContext<ApiEnv>;

const COOKIE = 'cirrata_login';

/** A provider may ask nothing, and any program on the machine can listen on loopback. */
const ASK_FIRST = {
  title: 'Sign in the Cirrata command line?',
  text:
    'A program on this computer will be able to act as you. Go on only if you have just run ' +
    '“cirrata auth login” yourself. Otherwise close this tab.',
};

/** A person is shown a refusal as a page. Any other caller gets the usual JSON. */
const forPeople: MiddlewareHandler<ApiEnv> = async (http, next) => {
  await next();
  const { error } = http;
  if (!(error instanceof Refusal && http.req.header('accept')?.includes('text/html'))) return;
  http.res = http.body(await renderPage(refusalPage(error.message)), error.status, PAGE_HEADERS);
};

const FOR_BROWSERS = {
  ...OPEN_FOR_SIGN_IN,
  method: 'get' as const,
  middleware: [...OPEN_FOR_SIGN_IN.middleware, forPeople],
};

export const oidcLoginRoutes = router()
  .openapi(
    createRoute({
      ...FOR_BROWSERS,
      path: LOGIN_PATH,
      summary: 'Begin a sign-in at the OIDC provider. A client opens this in a browser',
      request: { query: LoginQuery },
      responses: {
        200: {
          description: 'For the CLI: a page that asks the person, and links to the provider',
          content: { 'text/html': { schema: z.string() } },
        },
        303: { description: 'For the web app: to the provider. On a failure: to the client' },
      },
    }),
    async (http) => {
      const begun = await beginLogin(http.var.context, http.req.valid('query'), browserKeyIn(http));
      if ('refusal' in begun) return await sendBack(http, begun);
      setCookie(http, COOKIE, begun.browserKey, {
        prefix: begun.isSecure ? 'host' : undefined,
        httpOnly: true,
        // Strict would keep it from the request that the provider sends the browser back with.
        sameSite: 'Lax',
        maxAge: LOGIN_LIFE_MS / SECOND,
      });
      if (begun.client === 'web') return redirect(http, begun.location);
      const link = { label: `Continue to ${new URL(begun.location).host}`, href: begun.location };
      return http.body(await renderPage({ ...ASK_FIRST, link }), 200, PAGE_HEADERS);
    },
  )
  .openapi(
    createRoute({
      ...FOR_BROWSERS,
      path: CALLBACK_PATH,
      summary: "Take the provider's answer. This is the redirect URI",
      request: { query: CallbackQuery },
      responses: { 303: { description: 'To the client, with a one-time code or an error' } },
    }),
    async (http) => {
      const answer = http.req.valid('query');
      return await sendBack(http, await finishLogin(http.var.context, answer, browserKeyIn(http)));
    },
  )
  .openapi(
    createRoute({
      method: 'post',
      path: '/auth/oidc/token',
      summary: "Swap a one-time code and the client's verifier for a token",
      ...OPEN_FOR_SIGN_IN,
      request: { body: body(RedeemCode) },
      responses: { 200: json(IssuedToken, 'The token') },
    }),
    async (http) => http.json(await redeemCode(http.var.context, http.req.valid('json')), 200),
  );

/** With TLS only a `__Host-` cookie counts: a neighbouring domain could plant any other. */
function browserKeyIn(http: Http): string | undefined {
  const plain = http.var.context.allowPlainHttp ? getCookie(http, COOKIE) : undefined;
  return getCookie(http, COOKIE, 'host') ?? plain;
}

async function sendBack(http: Http, { location, refusal }: Return): Promise<Response> {
  if (refusal) await auditRefusal(http, refusal);
  return redirect(http, location);
}

function redirect(http: Http, location: string): Response {
  return http.body(null, 303, { ...PAGE_HEADERS, location });
}
