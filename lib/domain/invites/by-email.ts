import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { UserRow } from '../users/schema.ts';
import { acceptInvites, openInvites } from './accept.ts';
import { PROOFS } from './store.ts';

/** Accepts the open invites for an address that the user has just proved. `joined` are orgs. */
export async function acceptEmailInvites(
  context: Context,
  user: UserRow,
): Promise<{ joined: string[]; writes: Write[] }> {
  const open = await openInvites(context, PROOFS.email(user.email));
  const { accepted, writes } = await acceptInvites(context, user, open);
  return { joined: accepted.map(({ invite }) => invite.org_id), writes };
}
