import { z } from 'zod';
import { addressOf, fullName, type GitHubAddress } from '../../../lib/domain/github/address.ts';
import { ask, type Caller, GitHubUnavailable } from '../../../lib/domain/github/api.ts';
import { PullRequests } from '../../../lib/domain/github/pull-requests.ts';
import { GitHubRefused, RepositoryApi } from '../../../lib/domain/github/repository-api.ts';
import { AddressRefused } from '../../../lib/domain/network/resolve-host.ts';
import { SECOND } from '../../../lib/domain/time.ts';
import type { Source } from '../../../lib/domain/work/protocol.ts';
import { bodyWith, type LandedCommit } from './pull-request-body.ts';

export interface Landing {
  branch: string;
  into: string;
  /** What `branch` has and `into` lacks. Those that don't fit in the body are cut from the end. */
  commits: LandedCommit[];
  signal: AbortSignal;
}

export type KeptPullRequest = { url: string } | { problem: string } | null;

/** For all of the requests together. The next landing waits behind them. */
const TIMEOUT_MS = 30 * SECOND;
const TITLE = 'Work landed by Cirrata';
/** GitLab had an `/api/v3` too, and answers that it is gone. */
const NO_SUCH_API = [404, 410];

/**
 * Sees to it that one pull request from `branch` into `into` is open and lists the commits.
 * Null where there is nothing to do. It throws if the signal is aborted, never for GitHub's sake.
 */
export async function keepPullRequest(source: Source, landing: Landing): Promise<KeptPullRequest> {
  const { credential } = source;
  if (!credential || landing.branch === landing.into || landing.commits.length === 0) return null;
  const address = addressOf(source.repo_url, credential.baseUrl);
  if (!address) return null;

  const signal = AbortSignal.any([landing.signal, AbortSignal.timeout(TIMEOUT_MS)]);
  const privateRanges = source.private_ranges;
  const caller = { apiUrl: address.apiUrl, bearer: credential.key, privateRanges, signal };
  try {
    if (!(await isGitHub(caller))) return null;
    const api = new RepositoryApi(caller, address, 'pull requests');
    return await openOrUpdate(new PullRequests(api, landing), landing.commits);
  } catch (error) {
    landing.signal.throwIfAborted();
    return { problem: problemOf(error, address) };
  }
}

async function isGitHub(caller: Caller): Promise<boolean> {
  const { status, data } = await ask(caller, 'GET /');
  return !NO_SUCH_API.includes(status) && z.record(z.string(), z.unknown()).safeParse(data).success;
}

async function openOrUpdate(
  pulls: PullRequests,
  commits: LandedCommit[],
): Promise<KeptPullRequest> {
  const pull =
    (await pulls.find()) ?? (await pulls.open({ title: TITLE, body: bodyWith('', commits) ?? '' }));
  if (!pull) return null;
  const current = pull.body ?? '';
  const wanted = bodyWith(current, commits);
  if (wanted === null) {
    return {
      problem: `The description of ${pull.html_url} leaves no room for the commits: shorten it.`,
    };
  }
  if (wanted !== current) await pulls.setBody(pull, wanted);
  return { url: pull.html_url };
}

function problemOf(error: unknown, address: GitHubAddress): string {
  const start = `The pull request on ${fullName(address)} is not up to date`;
  if (error instanceof GitHubRefused) return `${start}: ${error.message}.`;
  if (error instanceof AddressRefused) return `${start}. ${error.message}`;
  if (!(error instanceof GitHubUnavailable)) throw error;
  return `${start}: ${error.message}; wait for the next landing, which tries again.`;
}
