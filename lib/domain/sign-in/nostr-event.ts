import { z } from 'zod';
import { Unauthenticated } from '../errors.ts';
import type { Key } from '../identities/schema.ts';
import { NOSTR_CHALLENGE_KIND } from './schema.ts';

/** In one case only, so that a signature has one spelling. */
const hex = (digits: number): z.ZodString =>
  z
    .string()
    .length(digits)
    .regex(/^[\da-f]+$/);

const NostrEvent = z.object({
  id: hex(64),
  pubkey: hex(64),
  sig: hex(128),
  kind: z.int(),
  created_at: z.int(),
  tags: z.array(z.array(z.string())),
  content: z.string(),
});
export type NostrEvent = z.infer<typeof NostrEvent>;

/** An event of this kind whose signature holds. `field` is where it came from. */
export async function requireEvent(field: string, json: string, kind: number): Promise<NostrEvent> {
  const event = NostrEvent.safeParse(parsed(json)).data;
  if (event?.kind !== kind) {
    throw new Unauthenticated(`${field}: must be a signed Nostr event of the kind ${kind}.`);
  }
  // Its curve takes time to load, and most instances never need it.
  const { verifyEvent } = await import('nostr-tools/pure');
  if (verifyEvent(event)) return event;
  throw new Unauthenticated(`${field}: the event's id or signature is wrong.`);
}

function parsed(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}

export function tagOf({ tags }: NostrEvent, name: string): string | undefined {
  return tags.find(([first]) => first === name)?.[1];
}

/** The local gateway calls itself by its address, whichever name a client has used. */
export function isSameHost(signed: URL, own: URL): boolean {
  return signed.host.replace(/^localhost(?=:|$)/, '127.0.0.1') === own.host;
}

/** The key that has answered the challenge, for the deployment at `url`. */
export async function nostrSignerOf(json: string, nonce: string, url: string): Promise<Key> {
  const event = await requireEvent('signature', json, NOSTR_CHALLENGE_KIND);
  if (tagOf(event, 'challenge') !== nonce) {
    throw new Unauthenticated("signature: the event's `challenge` tag must be the nonce.");
  }
  // Clients sign any relay's challenge unasked, so a relay could pass ours off as its own.
  const relay = tagOf(event, 'relay');
  const signedFor = URL.parse(relay ?? url);
  if (!signedFor || !isSameHost(signedFor, new URL(url))) {
    throw new Unauthenticated("signature: the event's `relay` tag must be this API's address.");
  }
  return { provider: 'nostr', fingerprint: event.pubkey };
}
