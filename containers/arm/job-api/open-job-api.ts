import { messageOf } from '../../../lib/domain/errors.ts';
import { SECOND_LOOPBACK } from '../egress/proxy-variables.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';
import type { Arm } from '../supervisor/arm.ts';
import type { JobRun } from '../work/job-run.ts';
import { ApiRelay } from './relay.ts';

export interface JobApi extends AsyncDisposable {
  /** For the agent's commands. */
  environment: Record<string, string>;
}

/** Gives a job the CLI, and its way to the API until the result is disposed of. */
export async function openJobApi(arm: Arm, { lease, log, workspace }: JobRun): Promise<JobApi> {
  const { sandbox } = workspace;
  // No reason to fail the job: most never run the CLI.
  await arm.commands.fillOnce().catch((error: unknown) => {
    log.status(`This job has no \`cirrata\` or \`eve\` on its PATH: ${messageOf(error)}`);
  });
  sandbox.putFirstOnPath(arm.commands.folder);
  const relay = new ApiRelay({
    apiUrl: arm.apiUrl,
    host: hostFor(sandbox),
    userId: sandbox.userId,
    issueToken: () => lease.jobToken(),
    redact: (text) => lease.redact(text),
  });
  return {
    environment: { EVE_API_URL: await relay.start() },
    [Symbol.asyncDispose]: () => relay[Symbol.asyncDispose](),
  };
}

/**
 * Claude Code's sandbox for Linux, which is on where the agent has no user id of its own, keeps
 * 127.0.0.1 for a network of its own. Any other address it takes to this machine's.
 */
function hostFor({ hasOwnUser }: Sandbox): string {
  return process.platform === 'linux' && !hasOwnUser ? SECOND_LOOPBACK : '127.0.0.1';
}
