import type { Context as HttpContext } from 'hono';
import { routePath } from 'hono/route';
import { ADMIN_USER_ID, type Permission } from '../../lib/domain/access/callers.ts';
import { recordChange } from '../../lib/domain/activity/requests.ts';
import type { Context } from '../../lib/domain/context.ts';

/** Reads are not recorded, and each operation on secrets writes its own entry. */
export function isAudited(permission: Permission): boolean {
  return /^(?!secrets:).*:(write|decide)$/.test(permission);
}

/** The change has been made, so an entry that the table does not take goes to the log instead. */
export async function auditChange(context: Context, http: HttpContext): Promise<void> {
  const { req, res } = http;
  const { method, path } = req;
  try {
    await recordChange(context, {
      actor: ADMIN_USER_ID,
      method,
      route: routePath(http).replace(/:(\w+)/g, '{$1}'),
      path,
      parameters: req.param(),
      body: await jsonOrNull(req),
      answer: await jsonOrNull(res.clone()),
    });
  } catch (error) {
    context.log.error('A change is missing from the audit log', { method, path, error });
  }
}

async function jsonOrNull(message: { json(): Promise<unknown> }): Promise<unknown> {
  try {
    return await message.json();
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}
