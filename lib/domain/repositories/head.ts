import type { Context } from '../context.ts';
import { CannotRun, messageOf } from '../errors.ts';
import type { ProjectRow } from '../projects/schema.ts';
import { gitCredential, sshCredential } from '../secrets/resolve.ts';
import {
  isBranchName,
  isLocalRepository,
  missingBranchMessage,
  NO_REPOSITORY_MESSAGE,
  unreachableMessage,
} from './names.ts';
import { CredentialRefused, listRemoteRefs, type RefListing } from './ref-listing.ts';
import { parseSshAddress } from './ssh/address.ts';
import { listRefsOverSsh } from './ssh/list-refs.ts';

export type HeadLookup =
  { branch: string; head: string; error: null } | { branch: null; head: null; error: string };

/** Finds the head of the project's branch with one request, and no arm. */
export async function lookUpHead(context: Context, project: ProjectRow): Promise<HeadLookup> {
  const failure = (error: string): HeadLookup => ({ branch: null, head: null, error });
  if (project.repo_url === '') return failure(NO_REPOSITORY_MESSAGE);
  try {
    const listing = await listRefs(context, project);
    const branch = project.branch ?? listing.defaultBranch;
    const head = branch === null ? undefined : listing.branches.get(branch);
    if (branch !== null && isBranchName(branch) && head) return { branch, head, error: null };
    return failure(missingBranchMessage(project.repo_url, branch));
  } catch (error) {
    if (error instanceof CannotRun) return failure(error.message);
    return failure(unreachableMessage(project.repo_url, messageOf(error)));
  }
}

async function listRefs(context: Context, project: ProjectRow): Promise<RefListing> {
  const address = parseSshAddress(project.repo_url);
  const ssh = await sshCredential(context, project);
  if (address && ssh) {
    return await listRefsOverSsh(address, ssh, context.deployment.allowedPrivateRanges);
  }
  if (!isLocalRepository(project.repo_url)) return await listWithCredential(context, project);
  if (!context.listLocalRefs) throw new Error('a path works only under `cirrata up`');
  return await context.listLocalRefs(project.repo_url);
}

/** An App's token can be revoked while it is cached. A new one works, or its refusal says why. */
async function listWithCredential(context: Context, project: ProjectRow): Promise<RefListing> {
  const { allowedPrivateRanges } = context.deployment;
  const credential = await gitCredential(context, project);
  try {
    return await listRemoteRefs(project.repo_url, credential, allowedPrivateRanges);
  } catch (error) {
    if (!credential || !(error instanceof CredentialRefused)) throw error;
    const renewed = await gitCredential(context, project, null, { fresh: true });
    if (renewed?.key === credential.key) throw error;
    return await listRemoteRefs(project.repo_url, renewed, allowedPrivateRanges);
  }
}
