import { createHash, timingSafeEqual } from 'node:crypto';
import type { Context } from '../context.ts';

export type TokenKind = 'launch' | 'arm' | 'job';

/** Allowed in a bearer token, and in none of our ids. */
const SEPARATOR = '~';
const SECRET_DIGITS = 48;
const TOKEN = /^(launch|arm|job)(~[\w.-]{1,128}){2,4}$/;

export function hashToken(token: string): string {
  return createHash('sha256').update(token).digest('hex');
}

export function tokenMatches(token: string, hash: string | null | undefined): boolean {
  if (!hash) return false;
  return timingSafeEqual(Buffer.from(hashToken(token)), Buffer.from(hash));
}

/** A token names the row that holds its hash, so checking it takes one read and no key. */
export function mintToken(
  context: Context,
  kind: TokenKind,
  ids: string[],
): { token: string; hash: string } {
  const token = [kind, ...ids, context.randomHex(SECRET_DIGITS)].join(SEPARATOR);
  return { token, hash: hashToken(token) };
}

/** The ids in a token of this kind, or null for anything else. It proves nothing yet. */
export function idsInToken(token: string, kind: TokenKind): string[] | null {
  const [prefix, ...rest] = token.split(SEPARATOR);
  return prefix === kind && TOKEN.test(token) ? rest.slice(0, -1) : null;
}
