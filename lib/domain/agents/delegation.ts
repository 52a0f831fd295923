/** What a job asks for through the API. It can pass on what it has, and never more. */
import { isDeepStrictEqual } from 'node:util';
import { Forbidden } from '../errors.ts';
import { DEFAULT_POLICY, type PermissionPolicy } from '../guard/schema.ts';
import { lenderOf } from '../jobs/author.ts';
import type { GitPolicy } from '../jobs/git-policy.ts';
import { Hints, policyOf, timeLimitOf } from '../jobs/hints.ts';
import { isClosed, isWaitingPhase } from '../jobs/phases.ts';
import type { CreateJob, UpdateJob } from '../jobs/requests.ts';
import { ancestorsOf, type JobRow } from '../jobs/schema.ts';
import type { Settings } from '../manifest/schema.ts';
import { secretsNamedIn } from '../secrets/references.ts';

/** What each lets a job do that no person has looked at. `yolo` denies what the others ask about. */
const FREEDOM: Record<PermissionPolicy, number> = { never: 0, default: 1, auto_edit: 2, yolo: 3 };

const CHANGEABLE = ['title', 'labels', 'assignee', 'due_at'];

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
  const widened = firstWidening(maker, settings, child);
  if (widened === undefined) return child;
  throw new Forbidden(`${widened}: a job's child can have no more than the job itself has.`);
}

/** What a job may do, as a request or a row says it. */
interface Rights extends Pick<CreateJob, 'parent_id' | 'review_required' | 'priority' | 'git'> {
  hints?: Pick<NonNullable<CreateJob['hints']>, 'permission_policy' | 'timeout_seconds'>;
  harness?: JobRow['harness'];
  env_overrides?: JobRow['env_overrides'];
  workspace?: JobRow['workspace'];
}

/** A field in which the child would have more than its maker, if there is one. */
function firstWidening(maker: JobRow, settings: Settings, child: Rights): string | undefined {
  const { parent_id, hints = {}, workspace } = child;
  const parent = parent_id ?? maker.id;
  const policy = policyOf(maker, settings);
  const isScript = ({ harness }: Rights): boolean => (harness ?? settings.harness) === 'script';
  const isWider = {
    parent_id: ![parent, ...ancestorsOf(parent)].includes(maker.id),
    // A script is judged whole and spends no model's key, so it may not start an agent.
    harness: isScript(maker) && !isScript(child),
    env_overrides: isWiderEnvironment(child.env_overrides ?? {}, maker.env_overrides ?? {}, policy),
    'hints.permission_policy':
      FREEDOM[hints.permission_policy ?? settings.permission_policy ?? DEFAULT_POLICY] >
      FREEDOM[policy],
    'hints.timeout_seconds':
      timeLimitOf({ hints: { timeout_seconds: hints.timeout_seconds ?? undefined } }) >
      timeLimitOf(maker),
    review_required: maker.review_required === 'human' && child.review_required !== 'human',
    priority: (child.priority ?? maker.priority) < maker.priority,
    git: child.git !== undefined && isWiderGit(child.git, maker.git),
    // Another session holds another job's files.
    workspace: workspace?.mode === 'session' && !isDeepStrictEqual(workspace, maker.workspace),
  };
  return Object.entries(isWider).find(([, is]) => is)?.[0];
}

type Variables = Record<string, string>;

function isWiderEnvironment(child: Variables, maker: Variables, policy: PermissionPolicy): boolean {
  // A variable such as BASH_ENV runs code that neither the guard nor a person gets to see.
  if (FREEDOM[policy] < FREEDOM.auto_edit) {
    return Object.entries(child).some(([name, value]) => maker[name] !== value);
  }
  const held = secretsNamedIn(Object.values(maker));
  return secretsNamedIn(Object.values(child)).some((key) => !held.includes(key));
}

function isWiderGit(child: GitPolicy, maker: GitPolicy): boolean {
  if (child.land) return !maker.land;
  if (child.push === 'never') return false;
  return maker.push === 'never' || ![undefined, maker.branch].includes(child.branch);
}

/** A job's own settings are a person's to change, and so is whatever would run a child again. */
export function checkUpdateByJob(
  maker: JobRow,
  settings: Settings,
  job: JobRow,
  request: UpdateJob,
): void {
  const allowed = [...CHANGEABLE];
  if (job.id !== maker.id && request.phase === 'cancelled') allowed.push('phase');
  // Why a child has ended is on record, and stays.
  if (allowed.includes('phase') && !isClosed(job)) allowed.push('close_reason');
  if (request.phase === 'ready' && mayStart(maker, settings, job)) allowed.push('phase');
  const field = Object.keys(request).find((name) => !allowed.includes(name));
  if (field === undefined) return;
  throw new Forbidden(
    `${field}: a job may change only ${CHANGEABLE.join(', ')}. It may also cancel a child, ` +
      'or start one that has yet to run and has no more rights than itself.',
  );
}

/** Only a child that it could as well create anew. A person may have made it, or changed it. */
function mayStart(maker: JobRow, settings: Settings, child: JobRow): boolean {
  const isNew = child.attempt_count === 0 && isWaitingPhase(child.phase);
  const hasSameSecrets = [undefined, lenderOf(maker)?.id].includes(lenderOf(child)?.id);
  return isNew && hasSameSecrets && firstWidening(maker, settings, child) === undefined;
}
