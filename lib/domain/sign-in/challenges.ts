import { z } from 'zod';
import { RowType } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { EXPIRY_FIELD } from '../../aws/topology.ts';
import type { Context } from '../context.ts';
import { Unauthenticated } from '../errors.ts';
import type { Key } from '../identities/schema.ts';
import { later, MINUTE, SECOND } from '../time.ts';
import type { IssuedToken } from '../tokens/claims.ts';
import { issueUserToken } from '../tokens/issue.ts';
import { findArrival } from './arrival.ts';
import { draftEntry } from './entry.ts';
import { nostrSignerOf } from './nostr-event.ts';
import { type AnswerChallenge, type AskChallenge, Challenge } from './schema.ts';
import { sshSignerOf } from './ssh-signature.ts';

/** Time to type a passphrase. */
const CHALLENGE_MS = 5 * MINUTE;
const NONCE_DIGITS = 64;

const ChallengeRow = z.object({
  ...Challenge.shape,
  email: z.string().optional(),
  user_id: z.string().optional(),
  /** Set for Nostr alone. */
  pubkey: z.string().optional(),
  [EXPIRY_FIELD]: z.int(),
});
type ChallengeRow = z.infer<typeof ChallengeRow>;

const challenges = new RowType({
  name: 'challenge',
  schema: ChallengeRow,
  key: { partition: ['challenge_id'], sort: [] },
});

/** It looks nobody up, so neither its answer nor its time tells who has an account. */
export async function createChallenge(context: Context, request: AskChallenge): Promise<Challenge> {
  const challenge = {
    challenge_id: `chal_${context.randomHex(32)}`,
    nonce: context.randomHex(NONCE_DIGITS),
    expires_at: later(context.now(), CHALLENGE_MS),
  };
  const end = Math.ceil(Date.parse(challenge.expires_at) / SECOND);
  await context.table.commit([
    challenges.create({ ...request, ...challenge, [EXPIRY_FIELD]: end }),
  ]);
  return challenge;
}

/** The challenge is removed in the sign-in's own transaction, so one of two that race fails. */
export function answerChallenge(
  context: Context,
  { challenge_id, signature, invite_code, ttl_days }: AnswerChallenge,
  url: string,
): Promise<IssuedToken> {
  return retryOnConflict(async () => {
    const challenge = await context.table.get(challenges, { challenge_id });
    if (!challenge || challenge.expires_at <= context.now()) {
      throw new Unauthenticated('challenge_id: it is wrong, used or expired. Ask for another.');
    }
    const { email, user_id } = challenge;
    const claim = { key: await signerOf(challenge, signature, url), email, user_id, invite_code };
    const arrival = await findArrival(context, claim);
    const { user, identity, writes } = await draftEntry(context, claim, arrival);
    // First, so that a failure to sign does not use up an invite.
    const token = await issueUserToken(context, user, { identity_id: identity.id }, ttl_days);
    await context.table.commit([challenges.remove(challenge), ...writes]);
    return token;
  });
}

async function signerOf(challenge: ChallengeRow, signature: string, url: string): Promise<Key> {
  const { nonce, pubkey } = challenge;
  if (pubkey === undefined) return sshSignerOf(signature, nonce);
  const key = await nostrSignerOf(signature, nonce, url);
  if (key.fingerprint === pubkey) return key;
  throw new Unauthenticated('signature: is of another key than the challenge was asked for.');
}
