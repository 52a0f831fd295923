import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import type { JobToLand, LandBrief } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';
import type { Arm } from '../supervisor/arm.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import type { BranchHead } from '../work/project-head.ts';
import { runInWorkspace } from '../work/run-in-workspace.ts';
import { Workspace } from '../workspace/workspace.ts';

/** Every other job of the project waits to land behind a verify that hangs. */
const LIMIT = { seconds: 3600, message: 'It ran for over an hour.' };
/** Test runners end with what failed. With standard error, this fits in a verdict. */
const OUTPUT_CHARACTERS = 1600;

interface Verification {
  mirror: Mirror;
  command: string;
  merged: BranchHead;
  /** All whose work is in it. Each gets the output in its log. */
  jobs: JobToLand[];
  brief: LandBrief;
  settings: Settings;
}

/** It runs the jobs' code, so it runs as an agent would. Returns how it failed, or null. */
export async function verify(
  arm: Arm,
  lease: HeldLease,
  { mirror, command, merged, jobs, brief, settings }: Verification,
): Promise<string | null> {
  const logs = jobs.map((job) => lease.logOf(job.id));
  const batch = jobs.length > 1 ? `, with the work of ${jobs.length} jobs` : '';
  for (const log of logs) log.status(`Verifying ${merged.commit.slice(0, 7)}${batch}: ${command}`);

  const workspace = await Workspace.checkOut(arm.folders, mirror, merged);
  try {
    const { errorMessage, resultText } = await runInWorkspace(arm, lease, workspace, {
      harness: 'script',
      prompt: command,
      environment: { ...jobs.at(-1)?.identity, CI: 'true' },
      limit: LIMIT,
      provisions: brief.provisions,
      reach: { source: brief.source, settings, jobIds: jobs.map(({ id }) => id) },
    });
    if (errorMessage !== null) lease.signal.throwIfAborted();
    for (const log of logs) log.status(errorMessage === null ? 'Verify passed.' : 'Verify failed.');
    const output = lease.redact(resultText).slice(-OUTPUT_CHARACTERS).toWellFormed().trim();
    return errorMessage === null ? null : `${errorMessage}\n${output}`.trim();
  } finally {
    await workspace.wipe();
  }
}
