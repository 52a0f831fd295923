/** The client's part of a sign-in: its code and its verifier for a token. */
import { retryOnConflict } from '../../aws/table.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import { signInAuditWrites } from '../sign-in/entry.ts';
import type { IssuedToken } from '../tokens/claims.ts';
import { issueUserToken } from '../tokens/issue.ts';
import { hashToken } from '../tokens/opaque.ts';
import { admitPerson } from './accounts.ts';
import { challengeOf, type RedeemCode } from './protocol.ts';
import { type HandoverRow, handovers, providerOf } from './store.ts';

export async function redeemCode(context: Context, request: RedeemCode): Promise<IssuedToken> {
  const handover = await retryOnConflict(() => takeHandover(context, request));
  return await retryOnConflict(async () => {
    const provider = await providerOf(context, handover);
    const { user, identity, joined, writes } = await admitPerson(
      context,
      provider,
      handover.person,
    );
    const entries = await signInAuditWrites(context, user, identity, joined);
    await context.table.commit([...writes, ...entries]);
    return await issueUserToken(context, user, { identity_id: identity.id }, request.ttl_days);
  });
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
