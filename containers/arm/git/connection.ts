/** What the ways to a remote, HTTP and SSH, have in common. */
import { mkdtemp, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { messageOf } from '../../../lib/domain/errors.ts';
import { AddressRefused, resolveHost } from '../../../lib/domain/network/resolve-host.ts';

/** One run of git against the remote. */
export interface RemoteCommand {
  /** The mirror. */
  folder: string;
  args: string[];
  privateRanges: string[];
  /** How many tries have had no answer. */
  misses: number;
  signal: AbortSignal;
}

/** The host is down or out of reach, rather than that it refuses. */
export class NoAnswer extends Error {}

/** Those of a host that the address rules allow. IPv4 comes first: a task may have no other. */
export async function addressesOf(hostname: string, privateRanges: string[]): Promise<string[]> {
  try {
    const found = await resolveHost(hostname, privateRanges);
    return found.toSorted((one, other) => one.family - other.family).map(({ address }) => address);
  } catch (error) {
    if (error instanceof AddressRefused) throw error;
    throw new NoAnswer(`Could not resolve host: ${messageOf(error)}`);
  }
}

/** Lends a folder beside the mirror, closed to other users, for one command's files. */
export async function withScratchFolder<Result>(
  mirror: string,
  use: (scratch: string) => Promise<Result>,
): Promise<Result> {
  const scratch = await mkdtemp(join(dirname(mirror), 'connection-'));
  try {
    return await use(scratch);
  } finally {
    await rm(scratch, { recursive: true, force: true });
  }
}
