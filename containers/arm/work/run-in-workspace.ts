import type { Provisions } from '../../../lib/domain/secrets/provisions.ts';
import { GIT_IDENTITY } from '../git/run-git.ts';
import { type HarnessOutcome, type HarnessRun, runHarness } from '../harnesses/run-harness.ts';
import { provideSecrets } from '../secrets/job-secrets.ts';
import type { Arm } from '../supervisor/arm.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import type { Watch } from '../watch/watch.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { openEgress, type Reach } from './egress.ts';
import { TimeLimit } from './time-limit.ts';

/** What a coding CLI has, and a script does without. */
const FOR_A_SCRIPT = {
  options: {},
  credential: null,
  resumedPrompt: null,
  conversation: null,
  desk: null,
  gate: null,
  compacts: false,
  contextTokens: null,
  onStart: (): void => undefined,
} satisfies Partial<HarnessRun>;

interface Task
  extends Pick<HarnessRun, 'harness' | 'prompt' | 'environment'>,
    Partial<Pick<HarnessRun, keyof typeof FOR_A_SCRIPT>> {
  watch?: Watch;
  /** `message` is the error of a run that reaches it. */
  limit: { seconds: number; message: string };
  reach: Reach;
  provisions: Provisions;
}

export interface RunOutcome extends HarnessOutcome {
  timedOut: boolean;
}

/** Runs a harness into the logs. If the lease's signal cuts it short, it has an `errorMessage`. */
export async function runInWorkspace(
  arm: Arm,
  lease: HeldLease,
  { sandbox }: Workspace,
  { limit, reach, provisions, watch, ...task }: Task,
): Promise<RunOutcome> {
  const logs = reach.jobIds.map((id) => lease.logOf(id));
  for (const notice of provisions.notices) for (const log of logs) log.status(notice);
  const variables = await provideSecrets(sandbox, provisions);
  await using _egress = await openEgress(arm, lease, sandbox, reach);
  const time = new TimeLimit(limit.seconds, sandbox);
  const outcome = await runHarness({
    ...FOR_A_SCRIPT,
    ...task,
    environment: {
      ...GIT_IDENTITY,
      ...variables,
      ...task.environment,
      EVE_JOB_USER_HOME: sandbox.home,
      EVE_REPO_PATH: sandbox.workspace,
    },
    privateRanges: reach.source.private_ranges,
    sandbox,
    toolsFolder: arm.toolsFolder,
    signal: AbortSignal.any([lease.signal, time.reached]),
    onEvent: async (event) => {
      watch?.noteLog(event);
      await Promise.all(logs.map((log) => log.write(event)));
    },
  }).finally(() => time.cancel());
  const timedOut = outcome.errorMessage !== null && time.reached.aborted;
  // A CLI may answer our signal by exiting with 0, and has not finished for all that.
  const cutOff = timedOut && { errorMessage: limit.message, exitCode: outcome.exitCode || null };
  return { ...outcome, ...cutOff, timedOut };
}
