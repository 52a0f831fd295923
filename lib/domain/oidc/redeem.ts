/** The client's part of a sign-in: its code and its verifier for a token. */
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { auditWrite } from '../activity/store.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import type { IssuedToken } from '../tokens/claims.ts';
import { issueUserToken } from '../tokens/issue.ts';
import { hashToken } from '../tokens/opaque.ts';
import type { UserRow } from '../users/schema.ts';
import { admitPerson } from './accounts.ts';
import { challengeOf, type RedeemCode } from './protocol.ts';
import { type HandoverRow, handovers, type ProviderRow, providerOf } from './store.ts';

export async function redeemCode(context: Context, request: RedeemCode): Promise<IssuedToken> {
  const handover = await retryOnConflict(() => takeHandover(context, request));
  const { user, identity } = await retryOnConflict(async () => {
    const provider = await providerOf(context, handover);
    const admitted = await admitPerson(context, provider, handover.person);
    await context.table.commit([...admitted.writes, signInWrite(context, provider, admitted.user)]);
    return admitted;
  });
  return await issueUserToken(context, user, { identity_id: identity.id }, request.ttl_days);
}

/** The first try uses a code up, also with a wrong verifier. */
async function takeHandover(context: Context, request: RedeemCode): Promise<HandoverRow> {
  const handover = await context.table.get(handovers, { code_hash: hashToken(request.code) });
  if (handover) await context.table.commit([handovers.remove(handover)]);
  const isOwn = handover?.code_challenge === challengeOf(request.code_verifier);
  if (isOwn && handover.expires_at > context.now()) return handover;
  throw new Unauthenticated(
    'This code has been used, has run out, or does not go with this verifier. Sign in again.',
  );
}

function signInWrite(context: Context, { issuer }: ProviderRow, user: UserRow): Write {
  return auditWrite(context, {
    type: 'sign_in',
    actor: user.id,
    action: 'sign_in',
    target: user.id,
    text: `${user.email} signed in through ${issuer}.`,
  });
}
