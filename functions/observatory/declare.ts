/** The pieces that a route's declaration is made of. */
import { OpenAPIHono } from '@hono/zod-openapi';
import type { MiddlewareHandler } from 'hono';
import { z } from 'zod';
import type { Authenticator } from '../../lib/domain/access/authenticate.ts';
import { type HolderOf, holds, type Permission } from '../../lib/domain/access/callers.ts';
import type { Context } from '../../lib/domain/context.ts';
import { Forbidden, InvalidInput, LeaseLost } from '../../lib/domain/errors.ts';
import { describeIssues } from '../../lib/domain/input/issues.ts';
import { auditChange, isAudited } from './audit.ts';

export interface ApiEnv {
  Variables: { context: Context; authenticate: Authenticator };
}

const PERMISSION_FIELD = 'x-permission';

type CallerEnv<Held extends Permission> = ApiEnv & { Variables: { caller: HolderOf<Held> } };

interface Guarded<Held extends Permission> {
  [PERMISSION_FIELD]: Held;
  security: Record<string, string[]>[];
  middleware: [MiddlewareHandler<CallerEnv<Held>>];
}

export function router(): OpenAPIHono<ApiEnv> {
  return new OpenAPIHono<ApiEnv>({
    defaultHook: (result): void => {
      if (!result.success) throw new InvalidInput(describeIssues(result.error));
    },
  });
}

/** Lets in only a caller that holds the permission, and gives the handler that caller's type. */
export function requires<Held extends Permission>(permission: Held): Guarded<Held> {
  const authorize: MiddlewareHandler<CallerEnv<Held>> = async (http, next) => {
    const bearer = /^Bearer +(\S+)$/i.exec(http.req.header('authorization') ?? '')?.[1];
    const caller = await http.var.authenticate(bearer ?? http.req.header('x-api-key'));
    if (!holds(caller, permission)) {
      if (caller.type === 'former job' && permission === 'lease:hold') throw new LeaseLost();
      throw new Forbidden(`This route needs the permission ${permission}, which this key lacks.`);
    }
    http.set('caller', caller);
    await next();
    if (isAudited(permission) && http.res.ok) await auditChange(http.var.context, http);
  };
  return {
    [PERMISSION_FIELD]: permission,
    security: [{ bearer: [] }, { apiKey: [] }],
    middleware: [asGuard(authorize, permission)],
  };
}

/** For a route that tells nothing, or whose request carries its own proof. */
export const OPEN_TO_ALL = {
  [PERMISSION_FIELD]: 'open',
  security: [],
  middleware: asGuard<MiddlewareHandler<ApiEnv>>((_http, next) => next(), 'open'),
};

function asGuard<Middleware extends object>(
  middleware: Middleware,
  permission: string,
): Middleware {
  return Object.assign(middleware, { [PERMISSION_FIELD]: permission });
}

/** Fail closed: whatever is first to meet a route's requests has to be a permission's guard. */
export function assertPermissionsDeclared(routes: OpenAPIHono<ApiEnv>['routes']): void {
  for (const [route, [first]] of Map.groupBy(routes, ({ method, path }) => `${method} ${path}`)) {
    if (first && PERMISSION_FIELD in first.handler) continue;
    throw new Error(`The route ${route} declares no permission.`);
  }
}

interface Json<Schema> {
  description: string;
  content: { 'application/json': { schema: Schema } };
}

export function json<Schema extends z.ZodType>(schema: Schema, description: string): Json<Schema> {
  return { description, content: { 'application/json': { schema } } };
}

export function body<Schema extends z.ZodType>(schema: Schema): Json<Schema> & { required: true } {
  return { ...json(schema, 'The request'), required: true };
}

/** Many clients call every request JSON, also one with no body. */
export const allowNoBody: MiddlewareHandler = async (http, next) => {
  if ((await http.req.text()) === '') http.req.raw.headers.delete('content-type');
  await next();
};

export const NO_CONTENT = { 204: { description: 'Done' } };

export const ErrorBody = z.object({ code: z.string(), message: z.string() }).meta({ id: 'Error' });
