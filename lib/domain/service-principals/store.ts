import { z } from 'zod';
import { WriteConflict } from '../../aws/errors.ts';
import { RowType, type Stored } from '../../aws/row-type.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { elapsed, HOUR, LONG_AGO } from '../time.ts';
import { publicKeys } from '../tokens/signing-keys.ts';
import { PrincipalToken, ServicePrincipal } from './schema.ts';

export const principals = new RowType({
  name: 'principal',
  schema: ServicePrincipal,
  key: { partition: ['org_id'], sort: ['id'] },
});

const TokenRow = PrincipalToken.extend({
  org_id: z.string(),
  kid: z.string(),
  [EXPIRY_FIELD]: z.int(),
});
export type TokenRow = z.infer<typeof TokenRow>;

/** A token works for as long as its row is there. */
export const principalTokens = new RowType({
  name: 'principaltoken',
  schema: TokenRow,
  key: { partition: ['org_id', 'principal_id'], sort: ['id'] },
});

export async function liveTokensOf(
  context: Context,
  { org_id, id }: ServicePrincipal,
): Promise<Stored<TokenRow>[]> {
  const rows = await context.table.list(principalTokens, { org_id, principal_id: id });
  const kids = (await publicKeys(context)).keys.map(({ kid }) => kid);
  return rows.filter(({ expires_at, kid }) => expires_at > context.now() && kids.includes(kid));
}

export async function noteUse(context: Context, token: Stored<TokenRow>): Promise<void> {
  const now = context.now();
  if (elapsed(token.last_used_at ?? LONG_AGO, now) < HOUR) return;
  try {
    await context.table.commit([principalTokens.replace({ ...token, last_used_at: now })]);
  } catch (error) {
    // Another request has noted it, or the token was revoked just after this one was let in.
    if (!(error instanceof WriteConflict)) throw error;
  }
}
