import { z } from 'zod';
import { InvalidInput } from '../errors.ts';
import { Reference, singleLine } from '../input/fields.ts';
import { fingerprintOf } from '../repositories/ssh/key-format.ts';
import { Email, IdentityProvider, IdentityRow } from '../users/schema.ts';
import { parseSshKey, SSH_KEY_RULE } from './ssh-key.ts';

/** The longest RSA key takes 2,800, which leaves room for a comment. */
const LONGEST_KEY = 4096;
/** Of those that count everywhere, and as many again for each org that vouches for some. */
export const MOST_KEYS = 30;

/** `github_ssh` is Eve's name for any SSH key, whether or not GitHub knows it. */
export const KeyProvider = IdentityProvider.exclude(['oidc']);
export type KeyProvider = z.infer<typeof KeyProvider>;

/** A signature carries its public key, so only the fingerprint is kept. Nostr's is the key. */
export const Key = z.object({ provider: KeyProvider, fingerprint: z.string() });
export type Key = z.infer<typeof Key>;

export const NostrKey = z
  .string()
  .toLowerCase()
  .regex(/^[\da-f]{64}$/, 'must be a Nostr public key, as 64 hex digits');

export const KeyText = z
  .string()
  .trim()
  .max(LONGEST_KEY, `must be at most ${LONGEST_KEY} characters`)
  .meta({ description: 'The line of an SSH `.pub` file, or a Nostr public key in hex.' });

const KEY_RULES: Record<KeyProvider, string> = {
  github_ssh: `the line in the .pub file of ${SSH_KEY_RULE}`,
  nostr: 'a Nostr public key as 64 hex digits',
};

export function sshKeyIn(line: string): Key | null {
  const key = parseSshKey(line);
  return key && { provider: 'github_ssh', fingerprint: fingerprintOf(key.bytes) };
}

/** The error never repeats the text, which may be a private key that was sent by mistake. */
export function requireKey(field: string, text: string, provider?: KeyProvider): Key {
  const fingerprint = NostrKey.safeParse(text).data;
  const key: Key | null = fingerprint ? { provider: 'nostr', fingerprint } : sshKeyIn(text);
  if (key && key.provider === (provider ?? key.provider)) return key;
  const rules = provider ? [KEY_RULES[provider]] : Object.values(KEY_RULES);
  throw new InvalidInput(`${field}: must be ${rules.join(', or ')}`);
}

export const GitHubName = z
  .string()
  .regex(/^[a-z\d][\w-]{0,38}$/i, 'must be a GitHub user name: up to 39 letters, digits, - and _');

/** Names a user by either field. */
export const Whose = z
  .strictObject({ user_id: Reference.optional(), email: Email.optional() })
  .refine(({ user_id, email }) => user_id === undefined || email === undefined, {
    path: ['email'],
    message: 'give either this or user_id, not both',
  });
export type Whose = z.infer<typeof Whose>;

export const AddIdentity = Whose.safeExtend({
  public_key: KeyText,
  provider: KeyProvider.optional(),
  label: singleLine(200).optional(),
});
export type AddIdentity = z.infer<typeof AddIdentity>;

export const ImportIdentities = Whose.safeExtend({ github_username: GitHubName });
export type ImportIdentities = z.infer<typeof ImportIdentities>;

export const Identity = IdentityRow.omit({ vouches: true })
  .extend({ user_id: z.string() })
  .meta({ id: 'Identity' });
export type Identity = z.infer<typeof Identity>;
