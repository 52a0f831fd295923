/** What the commands that sign in have in common. */
import { createApiClient } from '../../../../client/api-client.ts';
import type { Limit } from '../../../../domain/access/actor.ts';
import { SECOND } from '../../../../domain/time.ts';
import { readDeployment } from '../../../api/aws-deployment.ts';
import { findSignInTarget, keepToken, type SignInTarget } from '../../../api/sign-in.ts';
import type { Cli } from '../../../cli.ts';
import { UsageError } from '../../../errors.ts';
import { fields } from '../../../terminal/table.ts';

export const HELP = {
  apiUrl: "the API's address (default: CIRRATA_URL, or else the profile's)",
  profile: 'the profile to use and to save',
  aws: "read the address and the administrator's key with your AWS credentials",
  stack: "with --aws: the stack's name",
  region: "with --aws: the stack's region",
};

export interface TargetFlags {
  apiUrl?: string;
  profile?: string;
  aws?: boolean;
  stack?: string;
  region?: string;
}

/** With `--aws`, also the administrator's key. */
export async function findTarget(
  flags: TargetFlags,
): Promise<{ target: SignInTarget; adminKey: string | null }> {
  const { aws, stack, region, profile } = flags;
  if (!aws) {
    if ((stack ?? region) === undefined)
      return { target: await findSignInTarget(flags), adminKey: null };
    throw new UsageError(`${stack === undefined ? '--region' : '--stack'}: it needs --aws.`);
  }
  const { url, token } = await readDeployment({ stack, region });
  return { target: await findSignInTarget({ apiUrl: url, profile }), adminKey: token };
}

/** Saves a token that works, and says whose it is. */
export async function finishSignIn(cli: Cli, target: SignInTarget, token: string): Promise<void> {
  const { profile, url } = target;
  const me = await (await createApiClient(url, token).auth.me.$get({ query: {} })).json();
  await keepToken(target, token);
  const { user_id, email = null, is_admin, memberships, limits, expires_at } = me;
  const shown = { profile, url, user_id, email, is_admin, memberships, limits, expires_at };
  cli.show(shown, [
    `Signed in to ${url} ${email ? `as ${email}` : "with the administrator's key"}.`,
    ...fields({
      Profile: profile,
      Orgs: memberships.map(({ org_name, role }) => `${org_name} (${role})`).join(', '),
      'Limited to': limits && describeLimits(limits),
      Until: expires_at === null ? null : new Date(expires_at * SECOND).toISOString(),
    }),
  ]);
}

export function describeLimits(limits: Limit[]): string {
  return limits.map((one) => `${one.project_id ?? one.org_id} (up to ${one.role})`).join(', ');
}
