import { z } from 'zod';
import { textUpTo } from '../input/fields.ts';
import { Timestamp } from '../time.ts';

/** Narrowest first: the first scope that has a key wins. */
export const ScopeType = z.enum(['project', 'user', 'org', 'system']);
export type ScopeType = z.infer<typeof ScopeType>;

export interface Scope {
  scope_type: ScopeType;
  scope_id: string;
}

export const SYSTEM_SCOPE: Scope = { scope_type: 'system', scope_id: 'system' };

export const SecretKey = z
  .string()
  .regex(
    /^[A-Za-z_]\w{0,127}$/,
    'must be at most 128 letters, digits and underscores, and not start with a digit',
  );

const SecretType = z.enum(['env_var', 'github_token', 'ssh_key'], {
  error: 'must be env_var, github_token or ssh_key; file is not supported by this version',
});

/** The limit is Secrets Manager's. */
export const LARGEST_SECRET_BYTES = 64 * 1024;
const SecretValue = textUpTo(LARGEST_SECRET_BYTES, '64 KB').min(1, 'must not be empty');

export const Secret = z
  .object({
    id: z.string(),
    scope_type: ScopeType,
    scope_id: z.string(),
    key: z.string(),
    type: SecretType,
    created_at: Timestamp,
    updated_at: Timestamp,
  })
  .meta({ id: 'Secret' });
export type Secret = z.infer<typeof Secret>;

export const MaskedSecret = Secret.extend({ masked_value: z.string() });
export type MaskedSecret = z.infer<typeof MaskedSecret>;

export const SetSecret = z.strictObject({
  key: SecretKey,
  value: SecretValue,
  type: SecretType.default('env_var'),
});
export type SetSecret = z.infer<typeof SetSecret>;
