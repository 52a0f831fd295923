/** What defaults, flows and steps say of their jobs. */
import { z } from 'zod';
import { MaxCost } from '../../budgets/schema.ts';
import { Tokens, Usd } from '../../config/schema.ts';
import { PermissionPolicy } from '../../guard/schema.ts';
import { HarnessOptions } from '../../harnesses/catalog.ts';
import { EnvOverrides } from '../../jobs/environment.ts';
import { GitChoices } from '../../jobs/git-policy.ts';
import { LONGEST_TIMEOUT_SECONDS } from '../../jobs/hints.ts';
import { WorkspaceMode } from '../../jobs/schema.ts';
import { SecretKey } from '../../secrets/schema.ts';
import { asNumber, asText, Flag, line, listOf, mapOf, noEffect, section } from './fields.ts';

const MOST_REQUIRED_SECRETS = 100;
const TIMEOUT_RULE = 'must be from 1 second to 7 days, written as 300, 90s, 5m, 1h30m or 2d';
const UNIT_SECONDS: Record<string, number> = { '': 1, s: 1, m: 60, h: 3600, d: 86_400 };

function secondsIn(duration: string): number {
  const parts = [...duration.matchAll(/(\d+)([smhd]?)/g)];
  return parts.reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNIT_SECONDS[unit] ?? 1),
    0,
  );
}

const Seconds = z.int(TIMEOUT_RULE).min(1, TIMEOUT_RULE).max(LONGEST_TIMEOUT_SECONDS, TIMEOUT_RULE);
const Duration = z.string().regex(/^(\d+|(\d+[smhd]){1,4})$/, TIMEOUT_RULE);
export const Timeout = z.union(
  [Seconds, Duration.transform(secondsIn).pipe(Seconds)],
  TIMEOUT_RULE,
);

const Dollars = asNumber(Usd, 'must be a number of dollars, such as 2.50');

export const CAP_FIELDS = {
  max_cost: z.union([
    z.object({ currency: MaxCost.shape.currency.default('usd'), amount: Dollars }),
    Dollars.transform((amount) => ({ currency: 'usd', amount })),
  ]),
  max_tokens: asNumber(Tokens, 'must be a whole number of tokens, such as 200000'),
};

const Hints = section({
  ...CAP_FIELDS,
  permission_policy: PermissionPolicy,
  timeout_seconds: Timeout,
  timeout: Timeout,
  worker_type: line(100),
  resource_class: noEffect(),
  db_access: noEffect(),
  gates: noEffect(),
  toolchains: noEffect(),
  skill_mode: noEffect(),
  coordination: noEffect(),
  app_apis: noEffect(),
  app_links: noEffect(),
});
export type Hints = z.infer<typeof Hints>;

const Options = section({ ...HarnessOptions.shape, variant: noEffect() });

export const HARNESS_FIELDS = {
  harness_preference: section({ harness: line(100), options: Options, profile: noEffect() }),
  harness: line(100),
  harness_options: Options,
  harness_profile: noEffect(),
};

const Git = section({
  ...GitChoices.shape,
  ref: asText(GitChoices.shape.ref.unwrap()),
  branch: asText(GitChoices.shape.branch.unwrap()),
  ref_policy: z.enum([...GitChoices.shape.ref_policy.unwrap().options, 'env']),
  land: Flag,
});

export const JOB_FIELDS = {
  ...HARNESS_FIELDS,
  hints: Hints,
  git: Git,
  env_overrides: mapOf(asText(z.string())).pipe(EnvOverrides),
};
export type JobSyntax = Partial<z.infer<z.ZodObject<typeof JOB_FIELDS>>>;

export const Requires = section({ secrets: listOf(SecretKey, MOST_REQUIRED_SECRETS) });

export const Defaults = section({
  ...JOB_FIELDS,
  env: line(100),
  workspace: section({ mode: WorkspaceMode, key: line(200) }),
});
