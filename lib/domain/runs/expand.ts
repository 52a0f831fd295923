/** How a flow's steps become jobs. */

import { upstreamOf } from '../flows/rules.ts';
import type { Flow, Step } from '../flows/schema.ts';
import { GitPolicy, ownBranch } from '../jobs/git-policy.ts';
import type { CreateJob } from '../jobs/requests.ts';
import { secretsNamedIn } from '../secrets/references.ts';
import type { RunRow, RunStep } from './schema.ts';

export interface Expanded {
  step: RunStep;
  request: CreateJob;
}

/** `run` has no steps yet. */
export function expandSteps(flow: Flow, run: RunRow, projectBranch: string | null): Expanded[] {
  return flow.steps.map((step, index) => {
    const { name, depends_on, needs_approval, condition, work } = step;
    const git = gitOf(step, flow, run, projectBranch);
    const isForArm = work.type === 'script' || work.type === 'agent';
    const follows_run = isForArm && !git.land && !git.ref && git.ref_policy === 'auto';
    return {
      step: {
        ...{ name, depends_on, needs_approval, condition, follows_run },
        job_id: `${run.job_id}.${index + 1}`,
        ...(isForArm ? { type: work.type, action: null } : { type: 'action', action: work }),
      },
      request: {
        title: `${flow.name}: ${name}`,
        description: isForArm ? work.text : `The action ${'name' in work ? work.name : work.type}.`,
        issue_type: 'task',
        phase: 'ready',
        parent_id: run.job_id,
        harness: work.type === 'script' ? 'script' : step.harness,
        harness_options: step.harness_options,
        hints: hintsOf(step),
        env_overrides: run.event?.is_foreign
          ? withoutSecrets(step.env_overrides)
          : step.env_overrides,
        git,
      },
    };
  });
}

function hintsOf({ hints: { worker_type: _, ...hints } }: Step): CreateJob['hints'] {
  return hints;
}

export function withoutSecrets(variables: Record<string, string>): Record<string, string> {
  return Object.fromEntries(
    Object.entries(variables).filter(([, value]) => secretsNamedIn([value]).length === 0),
  );
}

/** A step that a `create-pr` depends on pushes to that pull request's branch, unless it says otherwise. */
function gitOf(step: Step, { steps }: Flow, run: RunRow, projectBranch: string | null): GitPolicy {
  if (run.event?.is_foreign) return GitPolicy.parse({});
  if (step.git) return step.git;
  const [proposal] = steps.flatMap((later) =>
    later.work.type === 'create-pr' && upstreamOf(steps, later).includes(step) ? later.work : [],
  );
  if (!proposal || proposal.dry_run || proposal.head === projectBranch) return GitPolicy.parse({});
  return GitPolicy.parse({
    branch: proposal.head ?? ownBranch(run.job_id),
    // What a test leaves lying around is no part of the work.
    commit: step.work.type === 'agent' ? 'auto' : 'manual',
    push: 'on_success',
  });
}
