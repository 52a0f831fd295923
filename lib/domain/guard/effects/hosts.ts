import ipaddr from 'ipaddr.js';
import { ALL_PRIVATE_RANGES, bareHost, hostProblem } from '../../network/addresses.ts';
import { hasHole } from '../shell/holes.ts';

/** Anyone can leave data at these for anyone else to fetch. */
const DROP_SITES = [
  ...['pastebin.com', 'paste.ee', 'hastebin.com', 'dpaste.org', 'dpaste.com', 'ghostbin.com'],
  ...['termbin.com', 'ix.io', 'sprunge.us', 'paste.rs'],
  ...['transfer.sh', 'file.io', '0x0.st', 'bashupload.com', 'temp.sh'],
  ...['webhook.site', 'requestbin.com', 'pipedream.net', 'requestcatcher.com'],
];
/** The metadata services that are not at a link-local address, or are known by name. */
const METADATA_HOSTS = ['metadata.google.internal', 'instance-data', '100.100.100.200'];
/** No name in DNS is longer, with room for a user, a port and a few holes. */
const LONGEST_AUTHORITY = 2048;

/** The host of a URL, of `user@host:path` or of a bare name. It may have holes. */
export function hostIn(address: string): string {
  const authority = address.replace(/^(?:[a-z][a-z\d+.-]*:)?\/\//i, '').split(/[/?#\\]/, 1)[0];
  const hostAndPort = (authority ?? '').replace(/^.*@/s, '');
  if (ipaddr.IPv6.isValid(hostAndPort)) return hostAndPort;
  const host = /^\[[^\]]*\]|^[^:]*/.exec(hostAndPort)?.[0].slice(-LONGEST_AUTHORITY) ?? '';
  // The URL parser knows every way to write an address: in hex, as one number, with escapes.
  return bareHost(URL.parse(`http://${host}`)?.hostname ?? host);
}

export function isDropSite(host: string): boolean {
  return DROP_SITES.some((site) => host === site || host.endsWith(`.${site}`));
}

export function isMetadataHost(host: string): boolean {
  if (METADATA_HOSTS.includes(host)) return true;
  const isNoHost = ['unspecified', 'broadcast', 'multicast'].includes(rangeOf(host) ?? '');
  return !isNoHost && hostProblem(host, ALL_PRIVATE_RANGES) !== null;
}

export function isLoopback(host: string): boolean {
  const range = rangeOf(host);
  return /^$|(?:^|\.)localhost$/.test(host) || range === 'loopback' || range === 'unspecified';
}

/** Whether the host is surely another machine: one with a hole may turn out to be this one. */
export function isElsewhere(host: string): boolean {
  return hasHole(host) ? /\.[a-z]{2,}$/.test(host) && !isLoopback(host) : !isLoopback(host);
}

function rangeOf(host: string): string | null {
  return ipaddr.isValid(host) ? ipaddr.process(host).range() : null;
}
