import { RowType, type Stored, type Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { NotFound } from '../errors.ts';
import { ownerOf, takeName, type UniqueName } from '../names/store.ts';
import { UserRow } from './schema.ts';

export const users = new RowType({
  name: 'user',
  schema: UserRow,
  key: { partition: ['id'], sort: [] },
  indexes: { gsi1: { partition: [], sort: ['created_at', 'id'] } },
});

const emailName = (name: string): UniqueName => ({ kind: 'email', within: 'system', name });

export async function requireUser(
  context: Context,
  id: string,
  field = 'user_id',
): Promise<Stored<UserRow>> {
  const user = await context.table.get(users, { id });
  if (user) return user;
  throw noSuchUser(id, field);
}

export function noSuchUser(id: string, field = 'user_id'): NotFound {
  return new NotFound(`${field}: there is no user "${id}".`);
}

export async function userByEmail(
  context: Context,
  email: string,
): Promise<Stored<UserRow> | null> {
  const id = await ownerOf(context, emailName(email));
  return id === null ? null : await requireUser(context, id);
}

/** A user who may have yet to be stored. */
export interface Account {
  user: UserRow;
  isNew: boolean;
  /** Stores the user: as given, or as found. */
  writes(changed?: UserRow): Write[];
}

export function accountFrom(user: Stored<UserRow>): Account {
  const writes = (changed?: UserRow): Write[] =>
    changed ? [users.replace({ ...changed, rev: user.rev })] : [];
  return { user, isNew: false, writes };
}

/** An address that is new gets an account, so that no answer tells which ones are known. */
export async function accountFor(context: Context, email: string): Promise<Account> {
  const found = await userByEmail(context, email);
  if (found) return accountFrom(found);
  const now = context.now();
  const user: UserRow = {
    id: `user_${context.randomHex(20)}`,
    email,
    display_name: null,
    is_admin: false,
    identities: [],
    generation: 0,
    last_sign_in_at: null,
    last_own_sign_in_at: null,
    created_at: now,
    updated_at: now,
  };
  const writes = (changed = user): Write[] => [
    users.create(changed),
    takeName(emailName(email), user.id),
  ];
  return { user, isNew: true, writes };
}
