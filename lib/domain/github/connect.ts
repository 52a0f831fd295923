/** How the functions, which have no arm's token, call GitHub for a project. */
import type { Context } from '../context.ts';
import { CannotRun } from '../errors.ts';
import { AddressRefused } from '../network/resolve-host.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { apiCredential } from '../secrets/resolve.ts';
import { GitHubUnavailable } from './api.ts';
import type { Purpose } from './purposes.ts';
import { GitHubRefused, RepositoryApi } from './repository-api.ts';

const NO_CREDENTIAL =
  'The project has no credential for a repository on GitHub. ' +
  'Check its address, and run `cirrata secrets set GITHUB_TOKEN`.';

/** Each `reason` is a sentence or two, with the remedy. */
export type Trouble =
  | { is: 'not connected' | 'refused'; reason: string }
  | { is: 'unavailable'; reason: string; notBefore: string | undefined };

export type Called<Value> = { is: 'answered'; value: Value } | Trouble;

export async function callGitHub<Value>(
  context: Context,
  project: ProjectRow,
  { purpose, signal }: { purpose: Purpose; signal: AbortSignal },
  calls: (api: RepositoryApi) => Promise<Value>,
): Promise<Called<Value>> {
  const privateRanges = context.deployment.allowedPrivateRanges;
  try {
    const credential = await apiCredential(context, project, { purpose, signal, fresh: false });
    if (!credential) return { is: 'not connected', reason: NO_CREDENTIAL };
    const { address, token } = credential;
    const callWith = (bearer: string): Promise<Value> =>
      calls(
        new RepositoryApi(
          { apiUrl: address.apiUrl, bearer, privateRanges, signal },
          address,
          purpose,
        ),
      );
    const value = await callWith(token).catch(async (error: unknown) => {
      // An App's token can be revoked while it is cached.
      if (!(error instanceof GitHubRefused) || error.answer.status !== 401) throw error;
      const renewed = await apiCredential(context, project, { purpose, signal, fresh: true });
      if (!renewed || renewed.token === token) throw error;
      return await callWith(renewed.token);
    });
    return { is: 'answered', value };
  } catch (error) {
    return troubleOf(error, context.now());
  }
}

function troubleOf(error: unknown, now: string): Trouble {
  if (error instanceof GitHubUnavailable) {
    return { is: 'unavailable', reason: `${error.message}.`, notBefore: error.notBefore(now) };
  }
  if (error instanceof GitHubRefused) return { is: 'refused', reason: `${error.message}.` };
  if (error instanceof CannotRun || error instanceof AddressRefused) {
    return { is: 'refused', reason: error.message };
  }
  throw error;
}
