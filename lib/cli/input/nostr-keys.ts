import { UsageError } from '../errors.ts';

const HEX_KEY = /^[\da-f]{64}$/i;

/** In hex, from that or from an `npub`. */
export async function nostrPublicKey(flag: string, text: string): Promise<string> {
  const key = await inHex(text, 'npub');
  if (key) return key;
  throw new UsageError(`${flag}: must be a Nostr public key, as npub1… or 64 hex digits.`);
}

/** From hex or from an `nsec`. */
export async function nostrSecretKey(flag: string, text: string): Promise<Uint8Array> {
  const key = await inHex(text.trim(), 'nsec');
  if (key) return Buffer.from(key, 'hex');
  throw new UsageError(`${flag}: the secret key must be nsec1… or 64 hex digits.`);
}

async function inHex(text: string, type: 'npub' | 'nsec'): Promise<string | null> {
  if (HEX_KEY.test(text)) return text.toLowerCase();
  const { decode } = await import('nostr-tools/nip19');
  try {
    const decoded = decode(text);
    if (decoded.type === 'npub' && type === 'npub') return decoded.data;
    if (decoded.type === 'nsec' && type === 'nsec')
      return Buffer.from(decoded.data).toString('hex');
    return null;
  } catch {
    // The library's reason quotes the text, which may be a secret.
    return null;
  }
}
