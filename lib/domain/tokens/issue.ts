import { JOB_PERMISSIONS } from '../access/permissions.ts';
import type { Context } from '../context.ts';
import { timeLimitOf } from '../jobs/hints.ts';
import { requireJob } from '../jobs/store.ts';
import { requireProject } from '../projects/store.ts';
import { DAY, SECOND } from '../time.ts';
import type { UserRow } from '../users/schema.ts';
import type { AttemptKey } from '../work/schema.ts';
import { DEFAULT_TOKEN_DAYS, type IssuedToken, type UserClaims } from './claims.ts';
import { secondsAfter, signToken } from './jwt.ts';

export const newTokenId = (context: Context): string => `tok_${context.randomHex(20)}`;

/** A token from a sign-in lasts only as long as its identity does, and follows its limits. */
export async function issueUserToken(
  context: Context,
  user: UserRow,
  proof: { identity_id: string } | Pick<UserClaims, 'limits' | 'minted'>,
  days = DEFAULT_TOKEN_DAYS,
): Promise<IssuedToken> {
  const exp = secondsAfter(context, days * DAY);
  const access_token = await signToken(context, {
    type: 'user',
    sub: user.id,
    jti: newTokenId(context),
    exp,
    email: user.email,
    generation: user.generation,
    identity_id: null,
    limits: null,
    minted: null,
    ...proof,
  });
  return { access_token, token_type: 'bearer', expires_at: exp, user_id: user.id };
}

/** The API refuses it as soon as the attempt ends. Its `exp` is for those who only have the JWKS. */
export async function issueJobToken(context: Context, attempt: AttemptKey): Promise<string> {
  const job = await requireJob(context, attempt.job_id);
  const { org_id } = await requireProject(context, job.project_id);
  return await signToken(context, {
    type: 'job',
    sub: job.id,
    jti: newTokenId(context),
    exp: secondsAfter(context, timeLimitOf(job) * SECOND),
    org_id,
    project_id: job.project_id,
    ...attempt,
    // Other jobs' results are no stranger's to read.
    permissions: job.chain?.is_foreign ? [] : JOB_PERMISSIONS,
  });
}
