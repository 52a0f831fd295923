import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { ADMINISTRATOR } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { requireKey } from '../identities/schema.ts';
import { withKey } from '../identities/store.ts';
import { Timestamp } from '../time.ts';
import { isAdminKey } from '../tokens/admin-key.ts';
import type { IssuedToken } from '../tokens/claims.ts';
import { issueUserToken } from '../tokens/issue.ts';
import { signedIn } from '../users/schema.ts';
import { accountFor } from '../users/store.ts';
import { signInAuditWrites } from './entry.ts';
import type { Bootstrap, BootstrapStatus } from './schema.ts';

/** The last one. */
const bootstraps = new RowType({
  name: 'bootstrap',
  schema: z.object({ user_id: z.string(), created_at: Timestamp }),
  key: { partition: [], sort: [] },
});

/** No window is ever open: whoever found a new deployment's address first would own it. */
export async function bootstrapStatus(context: Context): Promise<BootstrapStatus> {
  return {
    completed: (await context.table.get(bootstraps, {})) !== null,
    window_open: false,
    window_closes_at: null,
    requires_token: true,
    mode: 'secure',
  };
}

/** Makes an administrator, and signs them in. Doing it again is the way of recovery. */
export async function bootstrap(context: Context, request: Bootstrap): Promise<IssuedToken> {
  if (!request.token || !(await isAdminKey(context, request.token))) {
    throw new Unauthenticated("token: must be the deployment's administrator's key.");
  }
  const key = requireKey('public_key', request.public_key);
  return await retryOnConflict(async () => {
    const now = context.now();
    const account = await accountFor(context, request.email);
    const { display_name = account.user.display_name } = request;
    const promoted = { ...account.user, display_name, is_admin: true };
    const { user, identity, writes } = withKey(context, promoted, key, { limits: null });
    const token = await issueUserToken(context, user, { identity_id: identity.id });
    const text = `${user.email} is an administrator, and may sign in with ${key.fingerprint}.`;
    const entry = { action: 'admin.bootstrap', target: user.id, text };
    await context.table.commit([
      ...account.writes(signedIn(user, identity, now)),
      ...writes,
      bootstraps.put({ user_id: user.id, created_at: now }),
      accessAuditWrite({ ...context, actor: ADMINISTRATOR }, null, entry),
      ...(await signInAuditWrites(context, user, identity)),
    ]);
    return token;
  });
}
