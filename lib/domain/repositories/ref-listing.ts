import type { Credential } from '../harnesses/catalog.ts';
import { guardedFetch } from '../network/guarded-fetch.ts';
import { SECOND } from '../time.ts';

export interface RefListing {
  /** Branch names, and the commit of each. */
  branches: Map<string, string>;
  defaultBranch: string | null;
}

/** Well inside the time of an API request or a brain cycle. */
export const LISTING_TIMEOUT_MS = 8 * SECOND;
/** Room for about 400,000 refs: a busy GitHub repository has two for each pull request. */
export const LARGEST_LISTING_BYTES = 32 * 1024 * 1024;
const LENGTH_DIGITS = 4;

/** The host does not take the credential, or wants one. */
export class CredentialRefused extends Error {}

/** The header with which git hosts take a token. */
export function gitAuthorization(credential: Credential): string {
  return `Basic ${Buffer.from(`x-access-token:${credential.key}`).toString('base64')}`;
}

/** Asks a git server for its refs over smart HTTP, which needs no git. */
export async function listRemoteRefs(
  location: string,
  credential: Credential | null,
  privateRanges: string[],
): Promise<RefListing> {
  const url = `${location.replace(/\/+$/, '')}/info/refs?service=git-upload-pack`;
  const response = await guardedFetch(url, {
    headers: credential ? { authorization: gitAuthorization(credential) } : {},
    privateRanges,
    largestAnswerBytes: LARGEST_LISTING_BYTES,
    signal: AbortSignal.timeout(LISTING_TIMEOUT_MS),
  });
  const type = response.headers.get('content-type');
  if (response.ok && type?.startsWith('application/x-git-upload-pack-advertisement')) {
    return parseAdvertisement(Buffer.from(await response.arrayBuffer()));
  }
  const movedTo = response.headers.get('location')?.replace(/\/info\/refs.*/, '');
  if (movedTo) throw new Error(`it has moved to ${movedTo}`);
  if (response.status === 401) throw new CredentialRefused('the server said 401');
  throw new Error(response.ok ? 'it is not a git server' : `the server said ${response.status}`);
}

/** Each packet starts with its length in bytes, as four hex digits. `0000` ends a section. */
function* packetsOf(bytes: Buffer): Generator<string> {
  for (let start = 0; start < bytes.length; ) {
    const length = Number(`0x${bytes.toString('latin1', start, start + LENGTH_DIGITS)}`);
    const end = start + Math.max(length, LENGTH_DIGITS);
    if (Number.isNaN(end) || end > bytes.length) throw new Error('its list of refs is damaged');
    yield bytes.toString('utf8', start + LENGTH_DIGITS, end).replace(/\n$/, '');
    start = end;
  }
}

/** Each packet is a commit and a ref. The first adds the capabilities, after a NUL. */
export function parseAdvertisement(bytes: Buffer): RefListing {
  const listing: RefListing = { branches: new Map(), defaultBranch: null };
  for (const packet of packetsOf(bytes)) {
    if (packet.startsWith('ERR ')) throw new Error(`the server said "${packet.slice(4, 200)}"`);
    const [, commit, branch] = /^([0-9a-f]{40,64}) refs\/heads\/([^\0]+)/.exec(packet) ?? [];
    if (commit && branch) listing.branches.set(branch, commit);
    listing.defaultBranch ??= /[\0 ]symref=HEAD:refs\/heads\/([^ ]+)/.exec(packet)?.[1] ?? null;
  }
  return listing;
}

/** Reads the output of `git ls-remote --symref`. A name may hold U+2028, which ends no line. */
export function parseLsRemote(text: string): RefListing {
  const lines = text.matchAll(/(?<=^|\n)([0-9a-f]+)\trefs\/heads\/([^\n]+)/g);
  return {
    branches: new Map([...lines].map(([, commit = '', branch = '']) => [branch, commit])),
    defaultBranch: /(?<=^|\n)ref: refs\/heads\/([^\t]+)\tHEAD\n/.exec(text)?.[1] ?? null,
  };
}
