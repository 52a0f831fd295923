import { z } from 'zod';
import { MaxCost } from '../budgets/schema.ts';
import { Tokens } from '../config/schema.ts';
import { InvalidInput } from '../errors.ts';
import { DEFAULT_POLICY, PermissionPolicy } from '../guard/schema.ts';
import { unsupported } from '../input/fields.ts';
import type { Settings } from '../manifest/schema.ts';
import { JobFields, type JobRow } from './schema.ts';

/** Long enough for a large task, and an end to a command that hangs overnight. */
const DEFAULT_TIMEOUT_SECONDS = 2 * 3600;
export const LONGEST_TIMEOUT_SECONDS = 7 * 24 * 3600;

/** Null takes a limit away. */
export const Hints = z.strictObject({
  worker_type: z
    .enum(['default', 'default-worker'], 'only the default worker type is supported')
    .optional(),
  permission_policy: PermissionPolicy.optional(),
  timeout_seconds: z
    .int()
    .min(1, 'must be at least 1 second')
    .max(LONGEST_TIMEOUT_SECONDS, 'must be at most 7 days')
    .nullish(),
  max_cost: MaxCost.nullish(),
  max_tokens: Tokens.nullish(),
  resource_class: unsupported(),
  db_access: unsupported(),
  gates: unsupported([]),
  // Cirrata sets these two. A job that has them may be sent its hints back as they came.
  budget_blocked: z.boolean().meta({ readOnly: true }).optional(),
  budget_blocked_reason: z.string().meta({ readOnly: true }).optional(),
  auth_probe: unsupported(false),
  skip_workspace_skills: unsupported(false),
  supervising: unsupported(false),
  skill_mode: unsupported(),
  coordination: unsupported(),
  app_apis: unsupported([]),
  app_links: unsupported([]),
});

/** A hint that is not named stays, so that raising one cap never drops another. */
export function withHints(
  job: Pick<JobRow, 'hints' | 'parked'> | null,
  asked: z.infer<typeof Hints> = {},
): JobRow['hints'] {
  const claimed = (['budget_blocked', 'budget_blocked_reason'] as const).find((one) => asked[one]);
  if (claimed && job?.parked?.reason !== 'budget') {
    throw new InvalidInput(`hints.${claimed}: setting it is not supported; only a cap does that`);
  }
  const given = Object.entries(asked).filter(([, value]) => value !== undefined);
  const merged = Object.entries({ ...job?.hints, ...Object.fromEntries(given) });
  return JobFields.shape.hints.parse(
    Object.fromEntries(merged.filter(([, value]) => value !== null)),
  );
}

export function timeLimitOf({ hints }: Pick<JobRow, 'hints'>): number {
  return hints.timeout_seconds ?? DEFAULT_TIMEOUT_SECONDS;
}

export function policyOf({ hints }: JobRow, settings: Settings | null): PermissionPolicy {
  return hints.permission_policy ?? settings?.permission_policy ?? DEFAULT_POLICY;
}
