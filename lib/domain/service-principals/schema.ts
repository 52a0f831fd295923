import { z } from 'zod';
import { PERMISSIONS, Permission } from '../access/permissions.ts';
import { singleLine } from '../input/fields.ts';
import { Timestamp } from '../time.ts';
import { LONGEST_TOKEN_DAYS, TokenDays } from '../tokens/claims.ts';

export const ServicePrincipal = z
  .object({
    id: z.string(),
    org_id: z.string(),
    name: z.string(),
    description: z.string().nullable(),
    created_by: z.string().nullable(),
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'ServicePrincipal' });
export type ServicePrincipal = z.infer<typeof ServicePrincipal>;

export const CreateServicePrincipal = z.strictObject({
  name: singleLine(200),
  description: singleLine(1000).nullish(),
});
export type CreateServicePrincipal = z.infer<typeof CreateServicePrincipal>;

export const PrincipalToken = z
  .object({
    id: z.string(),
    principal_id: z.string(),
    scopes: z.array(Permission),
    expires_at: Timestamp,
    last_used_at: Timestamp.nullable().meta({ description: 'To within an hour.' }),
    created_at: Timestamp,
  })
  .meta({ id: 'PrincipalToken' });
export type PrincipalToken = z.infer<typeof PrincipalToken>;

export const MintPrincipalToken = z
  .strictObject({
    scopes: z
      .array(Permission)
      .max(PERMISSIONS.length)
      .default([])
      .meta({ description: "Held in the whole org, besides the principal's bindings." }),
    ttl_days: TokenDays.optional(),
    ttl_hours: z
      .int()
      .min(1)
      .max(LONGEST_TOKEN_DAYS * 24)
      .optional(),
  })
  .refine(({ ttl_days, ttl_hours }) => ttl_days === undefined || ttl_hours === undefined, {
    path: ['ttl_hours'],
    message: 'give either this or ttl_days',
  });
export type MintPrincipalToken = z.infer<typeof MintPrincipalToken>;

export const MintedPrincipalToken = PrincipalToken.extend({
  token_id: z.string(),
  access_token: z.string().meta({ description: 'It is shown this once.' }),
  token_type: z.literal('bearer'),
}).meta({ id: 'MintedPrincipalToken' });
export type MintedPrincipalToken = z.infer<typeof MintedPrincipalToken>;
