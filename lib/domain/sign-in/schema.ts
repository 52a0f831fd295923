import { z } from 'zod';
import { KeyProvider, KeyText, NostrKey, Whose } from '../identities/schema.ts';
import { Reference } from '../input/fields.ts';
import { InviteCode } from '../invites/schema.ts';
import { Timestamp } from '../time.ts';
import { TokenDays } from '../tokens/claims.ts';
import { DisplayName, Email } from '../users/schema.ts';

/** Eve's, so that its clients sign what we check. */
export const SSH_NAMESPACE = 'eve-auth';
/** NIP-42's kind of event, which answers a challenge. */
export const NOSTR_CHALLENGE_KIND = 22_242;

/** That of the longest RSA key takes 5,800. */
const LONGEST_SIGNATURE = 8192;
const LONGEST_ADMIN_KEY = 1024;

export const AskChallenge = Whose.safeExtend({
  provider: KeyProvider.default('github_ssh'),
  pubkey: NostrKey.optional(),
}).refine(({ provider, pubkey }) => (provider === 'nostr') === (pubkey !== undefined), {
  path: ['pubkey'],
  message: 'give it if the provider is nostr, and only then',
});
export type AskChallenge = z.infer<typeof AskChallenge>;

export const Challenge = z
  .object({ challenge_id: z.string(), nonce: z.string(), expires_at: Timestamp })
  .meta({ id: 'Challenge' });
export type Challenge = z.infer<typeof Challenge>;

export const AnswerChallenge = z.strictObject({
  challenge_id: Reference,
  signature: z
    .string()
    .max(LONGEST_SIGNATURE, `must be at most ${LONGEST_SIGNATURE} characters`)
    .meta({ description: 'What `ssh-keygen -Y sign` writes, or a signed Nostr event as JSON.' }),
  ttl_days: TokenDays.optional(),
  invite_code: InviteCode.optional(),
});
export type AnswerChallenge = z.infer<typeof AnswerChallenge>;

export const Bootstrap = z.strictObject({
  token: z
    .string()
    .max(LONGEST_ADMIN_KEY, `must be at most ${LONGEST_ADMIN_KEY} characters`)
    .optional()
    .meta({ description: "The administrator's key. A request without it is refused." }),
  email: Email,
  public_key: KeyText,
  display_name: DisplayName.optional(),
});
export type Bootstrap = z.infer<typeof Bootstrap>;

export const BootstrapStatus = z
  .object({
    completed: z.boolean(),
    window_open: z.literal(false),
    window_closes_at: z.null(),
    requires_token: z.literal(true),
    mode: z.literal('secure'),
  })
  .meta({ id: 'BootstrapStatus' });
export type BootstrapStatus = z.infer<typeof BootstrapStatus>;
