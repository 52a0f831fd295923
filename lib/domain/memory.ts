import type { CryptoKey } from 'jose';
import type { Tally } from './throttle/tally.ts';

/** What one instance of a function keeps between requests. Any of it may be lost at any time. */
export interface Memory {
  adminKey: { hash: string; readAt: string } | null;
  signingKey: { kid: string; key: CryptoKey } | null;
  requests: { minute: string; tallies: Map<string, Tally> } | null;
}

export function emptyMemory(): Memory {
  return { adminKey: null, signingKey: null, requests: null };
}
