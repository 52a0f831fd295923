import type { MiddlewareHandler } from 'hono';
import { orgPlace } from '../../../../../lib/domain/access/actor.ts';
import { NotFound } from '../../../../../lib/domain/errors.ts';
import { Reference } from '../../../../../lib/domain/input/fields.ts';
import { requireOrg } from '../../../../../lib/domain/orgs/store.ts';
import { auditRefusal } from '../../../audit.ts';
import { SIGNED_IN } from '../../../guards.ts';
import type { ApiEnv } from '../../../request.ts';

/** Keeps the audit log as `requires` does. An id that is malformed is left to the route. */
const findOrg: MiddlewareHandler<ApiEnv> = async (http, next) => {
  const { context } = http.var;
  const reference = Reference.safeParse(http.req.param('org_id'));
  if (reference.success) {
    const org = await requireOrg(context, reference.data).catch(async (error: unknown) => {
      if (error instanceof NotFound && !context.actor?.is_admin) await auditRefusal(http, error);
      throw error;
    });
    http.set('place', orgPlace(org.id));
  }
  await next();
};

type Middleware = MiddlewareHandler<ApiEnv>;

/**
 * Lets in anyone who has a part in the org, be it one project or one binding: there is no single
 * permission that all of those hold. The operation asks for more if the question is about others.
 */
export const IN_THE_ORG: Omit<typeof SIGNED_IN, 'middleware'> & {
  middleware: [Middleware, Middleware];
} = { ...SIGNED_IN, middleware: [...SIGNED_IN.middleware, findOrg] };
