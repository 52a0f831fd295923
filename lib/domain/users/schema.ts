import { z } from 'zod';
import { Limit } from '../access/actor.ts';
import { Role } from '../access/permissions.ts';
import { singleLine } from '../input/fields.ts';
import { Timestamp } from '../time.ts';

/** One spelling for each mailbox, since it is what a user is found by. */
export const Email = z
  .string()
  .trim()
  .max(254, 'must be at most 254 characters')
  .regex(/^[!-?A-~]+@[A-Za-z\d-]+(\.[A-Za-z\d-]+)*$/, 'must be an email address')
  // Only now, or the Kelvin sign would pass for a k.
  .toLowerCase();

export const DisplayName = singleLine(200);

export const IdentityProvider = z.enum(['github_ssh', 'nostr', 'oidc']);
export type IdentityProvider = z.infer<typeof IdentityProvider>;

/** One org's word that a key is the user's. It is all that the org is shown of that key. */
export const Vouch = Limit.extend({ label: z.string().nullable(), created_at: Timestamp });
export type Vouch = z.infer<typeof Vouch>;

/** A way to sign in: a key, or an account at the OIDC provider. */
export const IdentityRow = z.object({
  id: z.string(),
  provider: IdentityProvider,
  fingerprint: z.string(),
  label: z.string().nullable(),
  /** Those of its vouches, or null if it counts everywhere. */
  limits: z.array(Limit).nullable(),
  vouches: z.array(Vouch),
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type IdentityRow = z.infer<typeof IdentityRow>;

export const UserRow = z.object({
  id: z.string(),
  email: z.string(),
  display_name: z.string().nullable(),
  is_admin: z.boolean(),
  identities: z.array(IdentityRow),
  /** Raising it ends all of the user's tokens. */
  generation: z.int(),
  last_sign_in_at: Timestamp.nullable(),
  /** The last with no limits, which no org can have made in their name. */
  last_own_sign_in_at: Timestamp.nullable(),
  created_at: Timestamp,
  updated_at: Timestamp,
});
export type UserRow = z.infer<typeof UserRow>;

export function signedIn(user: UserRow, { limits }: IdentityRow, now: string): UserRow {
  return { ...user, last_sign_in_at: now, ...(limits === null && { last_own_sign_in_at: now }) };
}

export const OrgMembership = z.object({
  org_id: z.string(),
  org_name: z.string(),
  org_slug: z.string(),
  role: Role,
});
export const ProjectMembership = z.object({
  org_id: z.string(),
  project_id: z.string(),
  role: Role,
});

export const Memberships = z.object({
  memberships: z.array(OrgMembership),
  project_memberships: z.array(ProjectMembership),
});
export type Memberships = z.infer<typeof Memberships>;

export const User = UserRow.omit({ identities: true, generation: true, last_own_sign_in_at: true })
  .extend(Memberships.shape)
  .meta({ id: 'User' });
export type User = z.infer<typeof User>;

export const UpdateUser = z.strictObject({
  display_name: DisplayName.nullish(),
  is_admin: z.boolean().optional(),
});
export type UpdateUser = z.infer<typeof UpdateUser>;
