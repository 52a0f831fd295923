import { z } from 'zod';
import { Timestamp } from '../time.ts';
import { LONGEST_TOKEN_DAYS } from './claims.ts';

export const PublicKey = z.object({
  kty: z.literal('RSA'),
  kid: z.string(),
  alg: z.literal('RS256'),
  use: z.literal('sig'),
  n: z.string(),
  e: z.string(),
});

export const Jwks = z.object({ keys: z.array(PublicKey) }).meta({ id: 'Jwks' });
export type Jwks = z.infer<typeof Jwks>;

export const SigningKeys = z.object({
  data: z.array(
    z.object({
      kid: z.string(),
      created_at: Timestamp,
      retires_at: Timestamp.nullable().meta({ description: 'Null for the one that signs.' }),
    }),
  ),
});
export type SigningKeys = z.infer<typeof SigningKeys>;

/** As long as a token lasts unless more was asked for. */
const DEFAULT_GRACE_HOURS = 24;
const LONGEST_GRACE_HOURS = LONGEST_TOKEN_DAYS * 24;
const GRACE_RULE = `must be a whole number from 0 to ${LONGEST_GRACE_HOURS}`;

export const RotateKey = z.strictObject({
  grace_hours: z
    .int(GRACE_RULE)
    .min(0, GRACE_RULE)
    .max(LONGEST_GRACE_HOURS, GRACE_RULE)
    .default(DEFAULT_GRACE_HOURS)
    .meta({ description: "How long the old key's tokens still work. With 0, all end at once." }),
});
export type RotateKey = z.infer<typeof RotateKey>;
