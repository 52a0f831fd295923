/** Which addresses a URL that a user gives may lead to. */
import ipaddr from 'ipaddr.js';

type Address = ipaddr.IPv4 | ipaddr.IPv6;

/** For a machine whose private addresses are its user's own. */
export const ALL_PRIVATE_RANGES = ['0.0.0.0/0', '::/0'];

/** Where AWS serves credentials over IPv6. To the library it is a private range like any other. */
const AWS_SERVICES = ipaddr.parseCIDR('fd00:ec2::/32');
/** The library takes what lies outside this for public too, though no public host is there. */
const PUBLIC_IPV6 = ipaddr.parseCIDR('2000::/3');
const NO_HOSTS = ['unspecified', 'broadcast', 'multicast'];

/** IPv6 ranges that carry an IPv4 address, and the byte at which it starts. */
const CARRIERS = [
  { range: ipaddr.parseCIDR('::ffff:0:0/96'), start: 12 },
  { range: ipaddr.parseCIDR('::ffff:0:0:0/96'), start: 12 },
  { range: ipaddr.parseCIDR('64:ff9b::/96'), start: 12 },
  { range: ipaddr.parseCIDR('2002::/16'), start: 2 },
];

export function isRange(text: string): boolean {
  return ipaddr.IPv4.isValidCIDRFourPartDecimal(text) || ipaddr.IPv6.isValidCIDR(text);
}

/** Why nothing may connect to this IP address, or null. `privateRanges` are CIDR ranges. */
export function addressProblem(text: string, privateRanges: string[]): string | null {
  const address = unwrapped(ipaddr.parse(withoutZone(text)));
  const kind = address.range();
  if (kind === 'linkLocal' || isIn(address, AWS_SERVICES)) {
    return `${address} is a link-local address, which Cirrata never connects to`;
  }
  if (NO_HOSTS.includes(kind)) return `${address} is not the address of a host`;
  const isAllowed = privateRanges.some((range) => isIn(address, ipaddr.parseCIDR(range)));
  const isPublic = kind === 'unicast' && (address.kind() === 'ipv4' || isIn(address, PUBLIC_IPV6));
  if (isPublic || isAllowed) return null;
  return `${address} is a private address; the stack's allowedPrivateRanges can allow it`;
}

/** The same for a URL's host, as far as can be told without looking its name up. */
export function hostProblem(hostname: string, privateRanges: string[]): string | null {
  const host = bareHost(hostname);
  if (/(^|\.)localhost$/.test(host)) return addressProblem('127.0.0.1', privateRanges);
  return ipaddr.isValid(withoutZone(host)) ? addressProblem(host, privateRanges) : null;
}

/** In lower case, without the brackets of an IPv6 address or the dot of a full name. */
export function bareHost(hostname: string): string {
  return hostname.toLowerCase().replace(/^\[|\]$|\.$/g, '');
}

/** The library can't read every interface's name, as in `fe80::1%br-0`. */
function withoutZone(text: string): string {
  return text.replace(/%.*$/, '');
}

function unwrapped(address: Address): Address {
  const start = CARRIERS.find(({ range }) => isIn(address, range))?.start;
  if (start === undefined) return address;
  return ipaddr.fromByteArray(address.toByteArray().slice(start, start + 4));
}

function isIn(address: Address, range: [Address, number]): boolean {
  return address.kind() === range[0].kind() && address.match(range);
}
