import { retryOnConflict } from '../../aws/table.ts';
import { limitsVouchedBy, requirePermission, requireRole } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { isAtLeast } from '../access/permissions.ts';
import { actorOf, type Context } from '../context.ts';
import { grantWrites, requirePlace } from '../members/operations.ts';
import { seatAt } from '../members/schema.ts';
import { membershipOf } from '../members/store.ts';
import { accountFor } from '../users/store.ts';
import { issueUserToken } from './issue.ts';
import type { Mint, Minted } from './session-schema.ts';

/** A token for a user who does not sign in, such as a bot. It never lowers anyone's role. */
export async function mintUserToken(context: Context, request: Mint): Promise<Minted> {
  const actor = actorOf(context);
  const place = await requirePlace(context, request);
  const { org_id, project_id } = place;
  requirePermission(actor, project_id ? 'projects:members:write' : 'orgs:members:write', place);
  return await retryOnConflict(async () => {
    const account = await accountFor(context, request.email);
    const { user } = account;
    const before = await membershipOf(context, org_id, user.id);
    const held = seatAt(before, project_id)?.role;
    const role = held && isAtLeast(held, request.role) ? held : request.role;
    // The token acts under the user's name, so it is not for someone below them to make.
    requireRole(actor, before?.org?.role ?? role, place);
    const { epoch, writes } = await grantWrites(context, user, place, role);
    const limits = limitsVouchedBy(actor, place);
    const proof = { limits, minted: { org_id, epoch } };
    const token = await issueUserToken(context, user, proof, request.ttl_days);
    const text = `A token was minted for ${user.email}.`;
    await context.table.commit([
      ...account.writes(),
      ...writes,
      accessAuditWrite(context, place, { action: 'token.mint', target: user.id, text }),
    ]);
    return { ...token, ...place, role, created: before === null };
  });
}
