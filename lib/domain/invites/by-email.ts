import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { UserRow } from '../users/schema.ts';
import { acceptInvites, openInvites } from './accept.ts';
import { PROOFS } from './store.ts';

/** Accepts the open invites for an address that the user has just proved. Empty if there are none. */
export async function emailInviteWrites(context: Context, user: UserRow): Promise<Write[]> {
  const open = await openInvites(context, PROOFS.email(user.email));
  return (await acceptInvites(context, user, open)).writes;
}
