import { z } from 'zod';
import { MaxCost } from '../budgets/schema.ts';
import { Tokens } from '../config/schema.ts';
import { GuardSettings, NO_GUARD_SETTINGS, PermissionPolicy } from '../guard/schema.ts';
import { HarnessOptions } from '../harnesses/catalog.ts';
import { GitChoices } from '../jobs/git-policy.ts';
import { LONGEST_TIMEOUT_SECONDS } from '../jobs/hints.ts';

export const MANIFEST_PATH = '.eve/manifest.yaml';
export const LARGEST_MANIFEST_BYTES = 1024 * 1024;

export const ClaimMode = z.enum(['strict', 'lazy', 'disabled']);
const PhaseEndJob = z.union([z.boolean(), z.string()]);

export const DefaultHints = z.object({
  timeout_seconds: z.int().min(1).max(LONGEST_TIMEOUT_SECONDS).optional(),
  max_cost: MaxCost.optional(),
  max_tokens: Tokens.optional(),
});
export type DefaultHints = z.infer<typeof DefaultHints>;

/** These are written into a job when it is made. The other defaults are looked up when it runs. */
const JobDefaults = z.object({
  hints: DefaultHints,
  git: GitChoices,
  workspace: z.object({
    mode: z.enum(['job', 'session', 'isolated']).optional(),
    key: z.string().optional(),
  }),
});
export type JobDefaults = z.infer<typeof JobDefaults>;

export const NO_JOB_DEFAULTS: JobDefaults = { hints: {}, git: {}, workspace: {} };

/** What the project's manifest sets, with the defaults filled in. */
export const Settings = z.object({
  /** This project's jobs at once. */
  max_arms: z.int(),
  /** Must pass on the merged result before it lands. */
  verify: z.string().nullable(),
  land_branch: z.string(),
  /** Globs of further plan files whose items run. */
  plans: z.array(z.string()),
  claims: z.object({ mode: ClaimMode, shared: z.array(z.string()) }),
  /** The jobs that follow each phase of a plan: true, or the text to give them. */
  phase_end: z.object({ verification: PhaseEndJob, documentation: PhaseEndJob }),
  /** For jobs that name no harness. It may be one that this version does not have. */
  harness: z.string().nullable(),
  harness_options: HarnessOptions,
  guard: GuardSettings.default(NO_GUARD_SETTINGS),
  /** The hosts that its jobs may reach, besides the package registries and its git host. */
  network_allow: z.array(z.string()).default([]),
  /** For jobs that name none. */
  permission_policy: PermissionPolicy.nullable().default(null),
  /** The value of ENV_NAME, and the section of the development secrets that applies. */
  env_name: z.string().nullable().default(null),
  /** For every job, and for verify. A job's own come on top. */
  env_overrides: z.record(z.string(), z.string()).default({}),
  /** Every job, and verify, gets each of these under its own name. */
  required_secrets: z.array(z.string()).default([]),
  /** All that the manifest names anywhere, for validation. */
  named_secrets: z.array(z.string()).default([]),
  job_defaults: JobDefaults.default(NO_JOB_DEFAULTS),
});
export type Settings = z.infer<typeof Settings>;

export const DEFAULT_SETTINGS: Settings = {
  max_arms: 4,
  verify: null,
  // Not the project's own branch: nothing reaches that until a person merges it.
  land_branch: 'cirrata/main',
  plans: [],
  claims: { mode: 'lazy', shared: [] },
  phase_end: { verification: false, documentation: false },
  harness: null,
  harness_options: {},
  guard: NO_GUARD_SETTINGS,
  network_allow: [],
  permission_policy: null,
  env_name: null,
  env_overrides: {},
  required_secrets: [],
  named_secrets: [],
  job_defaults: NO_JOB_DEFAULTS,
};
