/** Who may call a route. Each route declares exactly one of these. */
import type { OpenAPIHono } from '@hono/zod-openapi';
import type { MiddlewareHandler } from 'hono';
import type { Requirement } from '../../lib/domain/access/authorize.ts';
import { type ArmPermission, type HolderOf, holds } from '../../lib/domain/access/callers.ts';
import { Forbidden, LeaseLost } from '../../lib/domain/errors.ts';
import { admit, admitActor, callerOf, findPlaces, throttleAddress } from './admit.ts';
import { auditChange, isAudited } from './audit.ts';
import type { ApiEnv } from './request.ts';

const PERMISSION_FIELD = 'x-permission';
const NEEDS_KEY: Guarded['security'] = [{ bearer: [] }, { apiKey: [] }];

interface Guarded<Env extends ApiEnv = ApiEnv> {
  [PERMISSION_FIELD]: string;
  security: Record<string, string[]>[];
  middleware: [MiddlewareHandler<Env>];
}

function guarded<Env extends ApiEnv>(
  permission: string,
  guard: MiddlewareHandler<Env>,
): Guarded<Env> {
  const marked = { [PERMISSION_FIELD]: permission };
  const security = permission === 'open' ? [] : NEEDS_KEY;
  return { ...marked, security, middleware: [Object.assign(guard, marked)] };
}

/**
 * Lets in a caller that has the permission in each org and project that the path names. A route
 * that names none is for the deployment's administrators, unless the options say otherwise.
 */
export function requires(
  permission: Requirement['permission'],
  options: Omit<Requirement, 'permission'> = {},
): Guarded {
  return guarded(permission, async (http, next) => {
    await admit(http, { permission, ...options });
    await next();
    if (isAudited(permission) && http.res.ok) await auditChange(http);
  });
}

/** For a list that takes `?project_id=`, and without it shows each caller their own projects. */
export const BY_PROJECT = { on: ['project_id'], isFiltered: true } satisfies Partial<Requirement>;

/** For what is the caller's own, or the same for all. The operation decides the rest. */
export const SIGNED_IN: Guarded = guarded('signed-in', async (http, next) => {
  await admitActor(http);
  await next();
});

/** For anyone with a part in the path's org, be it one project or one binding. */
export const IN_THE_ORG: Guarded = guarded('signed-in', async (http, next) => {
  await admitActor(http);
  await findPlaces(http, {});
  await next();
});

/** For a route that tells nothing, or whose request carries its own proof. */
export const OPEN_TO_ALL: Guarded = guarded('open', async (http, next) => {
  await throttleAddress(http, 'open');
  await next();
});

/** The same, for a route that checks a guess or stores something, and so has a lower limit. */
export const OPEN_FOR_SIGN_IN: Guarded = guarded('open', async (http, next) => {
  await throttleAddress(http, 'sign-in');
  await next();
});

type HolderEnv<Held extends ArmPermission> = ApiEnv & { Variables: { caller: HolderOf<Held> } };

/** Lets in only an arm, or its work, and gives the handler that caller's type. */
export function forArms<Held extends ArmPermission>(permission: Held): Guarded<HolderEnv<Held>> {
  return guarded(permission, async (http, next) => {
    const caller = await callerOf(http);
    if (!holds(caller, permission)) {
      if (caller.type === 'former job' && permission === 'lease:hold') throw new LeaseLost();
      throw new Forbidden(`This route needs the permission ${permission}, which this key lacks.`);
    }
    http.set('caller', caller);
    await next();
  });
}

/** Fail closed: whatever is first to meet a route's requests has to be a permission's guard. */
export function assertPermissionsDeclared(routes: OpenAPIHono<ApiEnv>['routes']): void {
  for (const [route, [first]] of Map.groupBy(routes, ({ method, path }) => `${method} ${path}`)) {
    if (first && PERMISSION_FIELD in first.handler) continue;
    throw new Error(`The route ${route} declares no permission.`);
  }
}
