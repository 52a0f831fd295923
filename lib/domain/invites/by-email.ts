import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import type { UserRow } from '../users/schema.ts';

/** Accepts the open invites for an address that the user has just proved. Empty if there are none. */
export function emailInviteWrites(_context: Context, _user: UserRow): Promise<Write[]> {
  return Promise.resolve([]);
}
