import type { Context as HttpContext } from 'hono';
import { routePath } from 'hono/route';
import type { Requirement } from '../../lib/domain/access/authorize.ts';
import { recordChange, recordRefusal, type Sent } from '../../lib/domain/activity/requests.ts';
import type { Refusal } from '../../lib/domain/errors.ts';
import { type ApiEnv, addressOf, jsonOrNull } from './request.ts';

type Http = HttpContext<ApiEnv>;

/** Reads are not recorded, and each operation on secrets or on access writes its own entry. */
export function isAudited(permission: Requirement['permission']): boolean {
  return !/:read$|^secrets:|^access:|:members:|:invite$/.test(permission);
}

export function auditChange(http: Http): Promise<void> {
  return orLogged(http, async () => {
    const [body, answer] = [await jsonOrNull(http.req), await jsonOrNull(http.res.clone())];
    const parameters = http.req.param();
    await recordChange(http.var.context, { ...sentIn(http), parameters, body, answer });
  });
}

export function auditRefusal(http: Http, refusal: Refusal): Promise<void> {
  const sent = { ...sentIn(http), address: addressOf(http) };
  return orLogged(http, () => recordRefusal(http.var.context, sent, refusal));
}

function sentIn(http: Http): Sent {
  const { method, path } = http.req;
  const route = routePath(http).replace(/:(\w+)/g, '{$1}');
  return { method, path, route, place: http.var.place };
}

/** The answer is settled, so an entry that the table does not take goes to the log instead. */
async function orLogged(http: Http, record: () => Promise<void>): Promise<void> {
  try {
    await record();
  } catch (error) {
    const { method, path } = http.req;
    http.var.context.log.error('A request is missing from the audit log', { method, path, error });
  }
}
