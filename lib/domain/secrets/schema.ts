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

export const SecretType = z.enum(
  ['env_var', 'file', 'github_token', 'ssh_key'],
  'must be env_var, file, github_token or ssh_key',
);
export type SecretType = z.infer<typeof SecretType>;

export const DEV_SECRETS_PATH = '.eve/dev-secrets.yaml';

/** Work reads the names of all of a scope's secrets at once. Large applications have a hundred. */
export const MOST_SECRETS = 500;

/** A shorter value, and its encodings, turn up in ordinary text by chance. */
export const SHORTEST_TELLING_VALUE = 8;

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
  type: SecretType.optional().meta({
    default: 'env_var',
    description: 'A secret that is there already keeps its type.',
  }),
});
export type SetSecret = z.infer<typeof SetSecret>;

export const UpdateSecret = z.strictObject({
  value: SecretValue.optional(),
  type: SecretType.optional(),
});
export type UpdateSecret = z.infer<typeof UpdateSecret>;

export const SecretKeys = z
  .array(SecretKey)
  .min(1, 'must name at least one key')
  .max(MOST_SECRETS, `must name at most ${MOST_SECRETS} keys`);

/** A user whose personal secrets count for some work, and when they said so. */
export interface Lender {
  id: string;
  since: string;
}
