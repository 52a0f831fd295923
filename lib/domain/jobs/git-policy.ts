import { z } from 'zod';
import { singleLine, textUpTo } from '../input/fields.ts';
import { BRANCH_RULE, isBranchName, isRefName } from '../repositories/names.ts';

// biome-ignore lint/suspicious/noTemplateCurlyInString: users write this placeholder
const JOB_ID = '${job_id}';

// biome-ignore lint/suspicious/noTemplateCurlyInString: users write this placeholder
export const SUMMARY = '${summary}';

/** The branch that holds a job's work when no other is named. */
export function ownBranch(jobId: string): string {
  return `cirrata/${jobId}`;
}

export function withJobId(template: string, jobId: string): string {
  return template.replaceAll(JOB_ID, jobId);
}

const GitFields = z.strictObject({
  /** The branch, tag or commit to start from. */
  ref: z.string().refine(isRefName, 'must be a branch, a tag or a commit id'),
  ref_policy: z.enum(['auto', 'project_default', 'explicit'], {
    error: 'must be auto, project_default or explicit; env is not supported by this version',
  }),
  branch: singleLine(200)
    .refine((name) => isBranchName(withJobId(name, 'job')), BRANCH_RULE)
    .refine((name) => !withJobId(name, 'job').includes('${'), `may hold no variable but ${JOB_ID}`),
  create_branch: z.enum(['never', 'if_missing', 'always']),
  commit: z.enum(['never', 'manual', 'auto', 'required']),
  commit_message: textUpTo(4096, '4 KB').trim().min(1, 'must not be empty'),
  push: z.enum(['never', 'on_success', 'required']),
  remote: z.literal('origin', 'only origin is supported'),
  /** Commit the work, and merge it onto the landing branch once it passes verify. */
  land: z.boolean(),
});

/** Only what has been said, so that defaults can fill in the rest. */
export const GitChoices = GitFields.partial();
export type GitChoices = z.infer<typeof GitChoices>;

export const GitPolicy = GitChoices.extend({
  ref_policy: GitFields.shape.ref_policy.default('auto'),
  create_branch: GitFields.shape.create_branch.default('if_missing'),
  commit: GitFields.shape.commit.default('manual'),
  push: GitFields.shape.push.default('never'),
  remote: GitFields.shape.remote.default('origin'),
  land: GitFields.shape.land.default(false),
});
export type GitPolicy = z.infer<typeof GitPolicy>;

interface Contradiction {
  field: keyof GitPolicy;
  /** The field that it is at odds with. */
  other: keyof GitPolicy;
  holds(policy: GitPolicy): boolean;
  message: string;
}

const STARTS_FROM_LANDING = 'cannot be set with git.land, which works on the landing branch';
const NEEDS_COMMITS = 'cannot be never for a job that pushes or lands';

const CONTRADICTIONS: Contradiction[] = [
  {
    field: 'ref',
    other: 'ref_policy',
    holds: (git) => git.ref_policy === 'explicit' && !git.ref,
    message: 'is required when git.ref_policy is explicit',
  },
  {
    field: 'ref',
    other: 'ref_policy',
    holds: (git) => git.ref_policy === 'project_default' && git.ref !== undefined,
    message: 'cannot be set when git.ref_policy is project_default',
  },
  {
    field: 'branch',
    other: 'create_branch',
    holds: (git) => git.create_branch === 'never' && !git.branch,
    message: 'is required when git.create_branch is never',
  },
  {
    field: 'ref',
    other: 'land',
    holds: (git) => git.land && Boolean(git.ref),
    message: STARTS_FROM_LANDING,
  },
  {
    field: 'branch',
    other: 'land',
    holds: (git) => git.land && Boolean(git.branch),
    message: STARTS_FROM_LANDING,
  },
  {
    field: 'push',
    other: 'land',
    holds: (git) => git.land && git.push !== 'never',
    message: STARTS_FROM_LANDING,
  },
  {
    field: 'commit',
    other: 'land',
    holds: (git) => git.commit === 'never' && git.land,
    message: NEEDS_COMMITS,
  },
  {
    field: 'commit',
    other: 'push',
    holds: (git) => git.commit === 'never' && git.push !== 'never',
    message: NEEDS_COMMITS,
  },
];

export function contradictionsIn(policy: GitPolicy): Contradiction[] {
  return CONTRADICTIONS.filter(({ holds }) => holds(policy));
}

export const RequestedGitPolicy = GitPolicy.superRefine((policy, context) => {
  for (const { field, message } of contradictionsIn(policy)) {
    context.addIssue({ code: 'custom', path: [field], message });
  }
});

/** Field by field. A default gives way where it would contradict what has been chosen. */
export function withGitDefaults(defaults: GitChoices, chosen: GitChoices = {}): GitPolicy {
  // Whoever says how a job pushes, be it never, has not asked for it to land.
  const unlanded = chosen.push === undefined ? {} : { land: false };
  const policy = GitPolicy.parse({ ...defaults, ...unlanded, ...chosen });
  const yielding = contradictionsIn(policy)
    .flatMap(({ field, other }) => [field, other])
    .find((field) => defaults[field] !== undefined && chosen[field] === undefined);
  if (yielding === undefined) return policy;
  const { [yielding]: _, ...others } = defaults;
  return withGitDefaults(others, chosen);
}

/** What the policy came to in one attempt. */
export const ResolvedGit = z.object({
  resolved_ref: z.string(),
  /** The commit that the work started from. */
  resolved_sha: z.string(),
  resolved_branch: z.string(),
  ref_source: z.enum(['manifest', 'project_default', 'explicit']),
  pushed: z.boolean(),
  commits: z.array(z.string()),
});
export type ResolvedGit = z.infer<typeof ResolvedGit>;

/** A push as it is recorded before it is made. `from` is null for a new branch. */
export const Push = z.object({ branch: z.string(), from: z.string().nullable(), to: z.string() });
export type Push = z.infer<typeof Push>;
