import { z } from 'zod';
import { Limit } from '../access/actor.ts';
import { Role } from '../access/permissions.ts';
import { GitHubName, KeyProvider, KeyText } from '../identities/schema.ts';
import { Reference, unsupported } from '../input/fields.ts';
import { Timestamp } from '../time.ts';
import { TokenDays } from '../tokens/claims.ts';
import { Email } from '../users/schema.ts';

/** Long enough for a week's leave, and short enough that a forgotten one does little harm. */
export const DEFAULT_INVITE_DAYS = 7;

export const InviteCode = z
  .string()
  .trim()
  .min(1, 'must not be empty')
  .max(200, 'must be at most 200 characters');

const Common = z.object({
  id: z.string(),
  org_id: z.string(),
  role: Role,
  email: z.string().nullable(),
  provider_hint: KeyProvider.nullable(),
  identity_hint: z.string().nullable().meta({ description: 'A key, a GitHub name or an address.' }),
  fingerprints: z.array(z.string()).meta({ description: 'If there are any, only these keys do.' }),
  invited_by: z.string(),
  used_by: z.string().nullable(),
  used_at: Timestamp.nullable(),
  expires_at: Timestamp,
  created_at: Timestamp,
});

export const InviteRow = Common.extend({
  /** How the inviter was signed in, and what their word on a key was worth then. */
  inviter_limits: z.array(Limit).nullable(),
  key_limits: z.array(Limit).nullable(),
});
export type InviteRow = z.infer<typeof InviteRow>;

export const Invite = Common.extend({
  invite_code: z.string().meta({ description: 'Shown once, and empty in a list.' }),
  status: z
    .enum(['pending', 'accepted', 'expired', 'lapsed'])
    .meta({ description: '`lapsed` if its inviter may no longer give it.' }),
}).meta({ id: 'Invite' });
export type Invite = z.infer<typeof Invite>;

const Invitation = z.strictObject({
  email: Email.optional(),
  role: Role.default('member'),
  provider_hint: KeyProvider.optional(),
  identity_hint: KeyText.optional().meta({
    description: 'An SSH public key or its SHA256 fingerprint, or a Nostr public key in hex.',
  }),
  github_username: GitHubName.optional(),
  ttl_days: TokenDays.default(DEFAULT_INVITE_DAYS),
  send_email: unsupported(false),
  redirect_to: unsupported(),
  app_context: unsupported({}),
  project_id: unsupported(),
});

export const InviteByEmail = Invitation.extend({ email: Email });

export const CreateInvite = Invitation.extend({ org_id: Reference });
export type CreateInvite = z.infer<typeof CreateInvite>;
