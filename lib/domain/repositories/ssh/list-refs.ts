/** Lambda has no ssh, so the brain speaks the protocol itself. */
import { connect, type Socket } from 'node:net';
import type { Client, ClientChannel, ServerHostKeyAlgorithm } from 'ssh2';
import { abandonedOnAbort, connectionFailure } from '../../network/connecting.ts';
import { readAtMost } from '../../network/guarded-fetch.ts';
import { lookupGiving, resolveHost } from '../../network/resolve-host.ts';
import {
  LARGEST_LISTING_BYTES,
  LISTING_TIMEOUT_MS,
  parseAdvertisement,
  type RefListing,
} from '../ref-listing.ts';
import type { SshAddress } from './address.ts';
import type { SshCredential } from './credential.ts';
import { fingerprintOf, KEY_TYPES } from './key-format.ts';
import { type HostKeys, hostKeysOf } from './known-hosts.ts';
import { keyFileOf } from './private-key.ts';
import { hostKeyRefused, loginRefused } from './refusals.ts';

/** Ends the server's list. From the client it means that nothing is wanted. */
const FLUSH = '0000';
/** A git host's reasons are a line or two. */
const LONGEST_REASON = 200;

export async function listRefsOverSsh(
  address: SshAddress,
  credential: SshCredential,
  privateRanges: string[],
): Promise<RefListing> {
  // It compiles WebAssembly as it loads, and most deployments never need it.
  const { default: ssh2 } = await import('ssh2');
  const signal = AbortSignal.timeout(LISTING_TIMEOUT_MS);
  const found = await abandonedOnAbort(resolveHost(address.host, privateRanges), signal);
  const socket = connect({ host: address.host, port: address.port, lookup: lookupGiving(found) });
  const client = new ssh2.Client();
  try {
    const connected = new Promise((resolve, reject) => {
      socket.on('connect', resolve).on('error', (error) => reject(connectionFailure(error)));
    });
    const listing = connected
      .then(() => logIn(client, socket, address, credential))
      .then(() => startUploadPack(client, address))
      .then(readListing);
    return await abandonedOnAbort(listing, signal);
  } finally {
    client.end();
    socket.destroy();
  }
}

/** The host's key is checked first, so ours is never offered to a stranger. */
function logIn(
  client: Client,
  socket: Socket,
  address: SshAddress,
  { privateKey, knownHosts }: SshCredential,
): Promise<void> {
  const known = hostKeysOf(knownHosts, address);
  return new Promise((resolve, reject) => {
    client.on('ready', resolve);
    client.on('close', () => reject(new Error('the server closed the connection')));
    client.on('error', (error) => {
      if (error.level === 'client-authentication') reject(loginRefused(address));
      else if (!error.message.includes('no matching host key format')) reject(error);
      else reject(hostKeyRefused(address, known, null));
    });
    client.connect({
      sock: socket,
      username: address.user,
      privateKey: keyFileOf(privateKey),
      authHandler: ['publickey'],
      algorithms: { serverHostKey: algorithmsFor(known) },
      // The listing has a time-out of its own.
      readyTimeout: 0,
      hostVerifier: (presented: Buffer): boolean => {
        const isTrusted = known.trusted.some(({ key }) => key.equals(presented));
        if (!isTrusted) reject(hostKeyRefused(address, known, fingerprintOf(presented)));
        return isTrusted;
      },
    });
  });
}

/** A host has keys of several types. An unknown one may show any, for the error to name. */
function algorithmsFor({ trusted }: HostKeys): ServerHostKeyAlgorithm[] {
  return KEY_TYPES.filter(
    (type) => trusted.length === 0 || trusted.some((key) => key.type === type),
  ).flatMap((type) => (type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256'] : [type]));
}

function startUploadPack(client: Client, { path }: SshAddress): Promise<ClientChannel> {
  return new Promise((resolve, reject) => {
    client.exec(`git-upload-pack '${path}'`, (error, channel) => {
      if (error) reject(error);
      else resolve(channel);
    });
  });
}

async function readListing(channel: ClientChannel): Promise<RefListing> {
  channel.write(FLUSH);
  const output = await readAtMost(upToFlush(channel), LARGEST_LISTING_BYTES);
  const listing = parseAdvertisement(output);
  if (output.subarray(-FLUSH.length).toString() === FLUSH) return listing;
  const errors = await readAtMost(channel.stderr, LARGEST_LISTING_BYTES);
  const said = errors
    .toString('utf8', 0, LONGEST_REASON)
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  throw new Error(said ? `the server said "${said}"` : 'its list of refs is cut short');
}

/** Some servers keep the channel open after the list, until the client closes it. */
async function* upToFlush(channel: ClientChannel): AsyncGenerator<Buffer> {
  const ending = `\n${FLUSH}`;
  let tail = '';
  for await (const chunk of channel.iterator({ destroyOnReturn: false })) {
    yield chunk;
    tail = (tail + chunk.toString('latin1')).slice(-ending.length);
    if (tail === ending) return;
  }
}
