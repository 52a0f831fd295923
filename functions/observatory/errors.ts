import type { Context as HttpContext } from 'hono';
import { HTTPException } from 'hono/http-exception';
import { WriteConflict } from '../../lib/aws/errors.ts';
import { RateLimited, Refusal, Unseen } from '../../lib/domain/errors.ts';
import { auditRefusal } from './audit.ts';
import type { ApiEnv } from './request.ts';

/** Every error leaves as JSON with a stable `code`. The details of our own stay in the log. */
export async function errorResponse(error: Error, http: HttpContext<ApiEnv>): Promise<Response> {
  if (error instanceof Refusal) {
    if (isOfAccess(error, http)) await auditRefusal(http, error);
    if (error instanceof RateLimited) http.header('retry-after', String(error.retryAfterSeconds));
    if (error.status === 401) http.header('www-authenticate', 'Bearer');
    return http.json({ code: error.code, message: error.message }, error.status);
  }
  if (error instanceof HTTPException && error.status < 500) {
    const message = 'body: must be valid JSON, sent with Content-Type: application/json';
    return http.json({ code: 'invalid_input', message }, error.status);
  }
  if (error instanceof WriteConflict) {
    const message = 'Others kept changing the same thing, and nothing was written. Try again.';
    return http.json({ code: 'busy', message }, 503);
  }
  const { context } = http.var;
  const error_id = context.randomHex(12);
  const { method, path } = http.req;
  context.log.error('A request failed', { error_id, method, path, error });
  const message = `Cirrata failed to answer. Its log has the cause under error_id ${error_id}.`;
  return http.json({ code: 'internal', message }, 500);
}

function isOfAccess(refusal: Refusal, http: HttpContext<ApiEnv>): boolean {
  if (refusal instanceof Unseen) return http.var.context.actor?.is_admin === false;
  return refusal instanceof RateLimited ? refusal.isFirst : [401, 403].includes(refusal.status);
}
