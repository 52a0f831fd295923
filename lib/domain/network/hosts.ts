/** Lists of hosts, as in `x-cirrata.network.allow`. */
import ipaddr from 'ipaddr.js';
import { z } from 'zod';
import { ALL_PRIVATE_RANGES, bareHost, hostProblem } from './addresses.ts';

export interface HostAndPort {
  /** As a URL has it: in lower case and ASCII, with brackets around an IPv6 address. */
  host: string;
  port: number | null;
}

const EVERY_HOST = '*';
const SUBDOMAINS = '*.';
const LAST_PORT = 65_535;
/** The longest name that DNS can carry. */
const MAX_NAME_LENGTH = 253;

const HOST_AND_PORT = /^(\[[\da-f:.]+\]|[^\s:/\\?#@%[\]]+)(?::(\d+))?$/i;
const NAME_OR_IPV4 = /^[\w-]+(\.[\w-]+)*$/;

/** A name, `*.example.com`, an IP address or `*`, with a port or else for any. It is normalised. */
export const HostPattern = z
  .string()
  .superRefine((text, context) => {
    const message = patternProblem(text);
    if (message) context.addIssue({ code: 'custom', message });
  })
  .overwrite((text) => {
    const pattern = parsePattern(text);
    return pattern ? formatHost(pattern) : text;
  });

/** `*.example.com` covers names at any depth, but not example.com. A bad pattern covers nothing. */
export function isListed(patterns: string[], host: string, port: number): boolean {
  const wanted = parseHost(host)?.host;
  if (wanted === undefined) return false;
  return patterns.some((text) => {
    const pattern = parsePattern(text);
    return pattern !== null && (pattern.port ?? port) === port && covers(pattern.host, wanted);
  });
}

/** Whether a `HostPattern` says only what a DNS rule can: a name, or the names under one. */
export function isDomainPattern(pattern: string): boolean {
  return /^(\*\.)?[a-z\d.-]+$/.test(pattern) && !isAddress(pattern);
}

/** Reads `host` or `host:port`, so that every spelling of a host comes out the same. */
export function parseHost(text: string): HostAndPort | null {
  const isBareIpv6 = ipaddr.IPv6.isValid(text);
  const [, name, digits] = HOST_AND_PORT.exec(isBareIpv6 ? `[${text}]` : text) ?? [];
  const host = name && URL.parse(`http://${name}`)?.hostname.replace(/\.$/, '');
  if (!host || host.length > MAX_NAME_LENGTH) return null;
  if (!host.startsWith('[') && !NAME_OR_IPV4.test(host)) return null;
  const port = digits === undefined ? null : Number(digits);
  return port === null || (port >= 1 && port <= LAST_PORT) ? { host, port } : null;
}

export function formatHost({ host, port }: HostAndPort): string {
  return port === null ? host : `${host}:${port}`;
}

function parsePattern(untrimmed: string): HostAndPort | null {
  const text = untrimmed.trim();
  if (/^\*(:\d+)?$/.test(text)) {
    const anyName = parseHost(text.replace(EVERY_HOST, 'any'));
    return anyName && { host: EVERY_HOST, port: anyName.port };
  }
  if (!text.startsWith(SUBDOMAINS)) return parseHost(text);
  const parent = parseHost(text.slice(SUBDOMAINS.length));
  if (!parent || isAddress(parent.host)) return null;
  return { host: SUBDOMAINS + parent.host, port: parent.port };
}

function patternProblem(text: string): string | null {
  const pattern = parsePattern(text);
  if (pattern) return hostProblem(pattern.host, ALL_PRIVATE_RANGES);
  // The URL is not repeated, as it may hold a password.
  const urlHost = text.includes('://') && URL.parse(text)?.host;
  if (urlHost) return `Give a host, not a URL: write ${urlHost}`;
  return 'Give a host, such as docs.example.com, *.example.com or 192.0.2.1:8080, or * for all';
}

function covers(pattern: string, host: string): boolean {
  if (pattern === EVERY_HOST || pattern === host) return true;
  return pattern.startsWith(SUBDOMAINS) && host.endsWith(pattern.slice(EVERY_HOST.length));
}

function isAddress(host: string): boolean {
  return ipaddr.isValid(bareHost(host));
}
