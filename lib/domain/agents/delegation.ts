/** What a job asks for through the API. It can pass on what it has, and never more. */
import { isDeepStrictEqual } from 'node:util';
import { Forbidden } from '../errors.ts';
import type { PermissionPolicy } from '../guard/schema.ts';
import type { GitPolicy } from '../jobs/git-policy.ts';
import { Hints, policyOf, timeLimitOf } from '../jobs/hints.ts';
import type { CreateJob, UpdateJob } from '../jobs/requests.ts';
import { ancestorsOf, type JobRow } from '../jobs/schema.ts';
import type { Settings } from '../manifest/schema.ts';
import { secretsNamedIn } from '../secrets/references.ts';

/** What each lets a job do that no person has looked at. `yolo` denies what the others ask about. */
const FREEDOM: Record<PermissionPolicy, number> = { never: 0, default: 1, auto_edit: 2, yolo: 3 };

const CHANGEABLE = ['title', 'labels', 'assignee', 'due_at', 'close_reason'];

/** What a child has unless it asks for less. It spends within its parent's caps, and needs none. */
export function inheritedFrom(maker: JobRow): Partial<CreateJob> {
  const { harness, harness_options, review_required, priority } = maker;
  const { branch: _, ...git } = maker.git;
  return {
    ...{ harness, harness_options, review_required, priority },
    hints: Hints.parse({ ...maker.hints, max_cost: null, max_tokens: null }),
    env_overrides: maker.env_overrides ?? undefined,
    git: { ...git, create_branch: 'if_missing' },
  };
}

export function asChildOf(maker: JobRow, settings: Settings, asked: CreateJob): CreateJob {
  const inherited = inheritedFrom(maker);
  const isOtherHarness = asked.harness !== undefined && asked.harness !== maker.harness;
  const child: CreateJob = {
    ...inherited,
    ...(isOtherHarness && { harness_options: null }),
    ...asked,
    hints: { ...inherited.hints, ...asked.hints },
    parent_id: asked.parent_id ?? maker.id,
  };
  const widened = Object.entries(wideningsOf(maker, settings, child)).find(
    ([, isWider]) => isWider,
  );
  if (!widened) return child;
  throw new Forbidden(`${widened[0]}: a job's child can have no more than the job itself has.`);
}

/** By field: whether the child would have more than its maker. */
function wideningsOf(maker: JobRow, settings: Settings, child: CreateJob): Record<string, boolean> {
  const { parent_id, hints = {}, env_overrides = {}, workspace } = child;
  const parent = parent_id ?? maker.id;
  const secrets = secretsNamedIn(Object.values(maker.env_overrides ?? {}));
  const policy = policyOf(maker, settings);
  return {
    parent_id: ![parent, ...ancestorsOf(parent)].includes(maker.id),
    // A script is judged whole and spends no model's key, so it may not start an agent.
    harness: maker.harness === 'script' && child.harness !== 'script',
    env_overrides: secretsNamedIn(Object.values(env_overrides)).some(
      (key) => !secrets.includes(key),
    ),
    'hints.permission_policy': FREEDOM[hints.permission_policy ?? policy] > FREEDOM[policy],
    'hints.timeout_seconds':
      timeLimitOf({ hints: { timeout_seconds: hints.timeout_seconds ?? undefined } }) >
      timeLimitOf(maker),
    review_required: maker.review_required === 'human' && child.review_required !== 'human',
    priority: (child.priority ?? maker.priority) < maker.priority,
    git: child.git !== undefined && isWiderGit(child.git, maker.git),
    // Another session holds another job's files.
    workspace: workspace?.mode === 'session' && !isDeepStrictEqual(workspace, maker.workspace),
  };
}

function isWiderGit(child: GitPolicy, maker: GitPolicy): boolean {
  if (child.land) return !maker.land;
  if (child.push === 'never') return false;
  return maker.push === 'never' || ![undefined, maker.branch].includes(child.branch);
}

/** A job's own settings are a person's to change, and so is whatever would start a child again. */
export function checkUpdateByJob(makerId: string, jobId: string, request: UpdateJob): void {
  const isChildCancelled = jobId !== makerId && request.phase === 'cancelled';
  const allowed = isChildCancelled ? [...CHANGEABLE, 'phase'] : CHANGEABLE;
  const field = Object.keys(request).find((name) => !allowed.includes(name));
  if (field === undefined) return;
  throw new Forbidden(
    `${field}: a job's token may change only ${CHANGEABLE.join(', ')}, and cancel a child.`,
  );
}
