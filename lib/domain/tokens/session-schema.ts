import { z } from 'zod';
import { Limit } from '../access/actor.ts';
import { Permission, Role } from '../access/permissions.ts';
import { Reference } from '../input/fields.ts';
import { Email, Memberships } from '../users/schema.ts';
import { IssuedToken, TokenDays } from './claims.ts';

const Facts = z.object({
  type: z.enum(['user', 'job', 'service_principal']),
  user_id: z.string().meta({ description: 'The id of the user, the job or the principal.' }),
  email: z.string().optional(),
  org_id: z.string().nullable().meta({ description: 'Null unless it is in exactly one.' }),
  project_id: z.string().optional(),
  job_id: z.string().optional(),
  role: z.string().optional(),
  is_admin: z.boolean(),
  permissions: z.array(Permission),
  expires_at: z.int().nullable(),
});

export const VerifiedToken = Facts.extend({ valid: z.literal(true) }).meta({ id: 'VerifiedToken' });
export type VerifiedToken = z.infer<typeof VerifiedToken>;

export const AuthStatus = Facts.extend({
  ...Memberships.shape,
  auth_enabled: z.literal(true),
  authenticated: z.literal(true),
  project_role: Role.nullish(),
  is_job_token: z.boolean(),
  is_service_principal: z.boolean(),
  limits: z.array(Limit).nullable().meta({ description: 'Set if this sign-in counts only there.' }),
}).meta({ id: 'AuthStatus' });
export type AuthStatus = z.infer<typeof AuthStatus>;

export const PermissionMatrix = z.object({
  matrix: z.array(
    z.object({
      permission: Permission,
      member: z.boolean(),
      admin: z.boolean(),
      owner: z.boolean(),
    }),
  ),
  roles: z.record(z.string(), z.array(Permission)),
});
export type PermissionMatrix = z.infer<typeof PermissionMatrix>;

export const Mint = z.strictObject({
  email: Email,
  org_id: Reference.optional(),
  project_id: Reference.optional(),
  role: Role.exclude(['owner'])
    .default('member')
    .meta({ description: 'For someone who has none there, or a lower one.' }),
  ttl_days: TokenDays.optional(),
});
export type Mint = z.infer<typeof Mint>;

export const Minted = IssuedToken.extend({
  created: z.boolean().meta({ description: 'Whether the user is new to the org.' }),
  org_id: z.string(),
  project_id: z.string().nullable(),
  role: Role,
}).meta({ id: 'Minted' });
export type Minted = z.infer<typeof Minted>;
