import { paragraphs } from '../../../lib/domain/agents/briefing.ts';
import type { JobDesk } from '../agent/job-desk.ts';
import { openJobApi } from '../job-api/open-job-api.ts';
import { few } from '../landing/wording.ts';
import type { Arm } from '../supervisor/arm.ts';
import { Checkpoints } from './checkpoints.ts';
import type { JobRun } from './job-run.ts';
import { type RunOutcome, runInWorkspace } from './run-in-workspace.ts';

/** Runs the job's harness under supervision. `conflicts` are those of the work that was restored. */
export async function runAgent(
  arm: Arm,
  run: JobRun,
  desk: JobDesk | null,
  { conversation, conflicts }: { conversation: Buffer | null; conflicts: string[] },
): Promise<RunOutcome> {
  const { lease, brief, workspace, supervision } = run;
  const { job, earlier } = brief;
  const notes = desk
    ? [earlier ? checkoutNote(run, conflicts) : '', await supervision.takeWords()]
    : [];
  const checkpoints = new Checkpoints(run);
  await using api = await openJobApi(arm, run);
  const start = (): Promise<RunOutcome> =>
    runInWorkspace(arm, lease, workspace, {
      harness: brief.harness,
      prompt: paragraphs([brief.prompt, ...notes]),
      resumedPrompt: brief.resumed_prompt && paragraphs([brief.resumed_prompt, ...notes]),
      conversation,
      compacts: earlier?.compacts ?? false,
      contextTokens: brief.config.budgets.context_tokens,
      options: brief.harness_options,
      credential: brief.model_credential,
      environment: { ...brief.environment, ...job.identity, ...api.environment },
      desk,
      onStart: (readConversation) => checkpoints.start(readConversation),
      gate: supervision.spending,
      watch: supervision.watch,
      provisions: brief.provisions,
      reach: { source: brief.source, settings: run.settings, jobIds: [job.id] },
      limit: {
        seconds: Math.max(job.timeout_seconds - brief.seconds_used, 1),
        message:
          `It ran past its time limit of ${job.timeout_seconds} s (hints.timeout_seconds). ` +
          `\`cirrata job update ${job.id} --timeout SECONDS\` lets it go on.`,
      },
    });
  try {
    return await supervision.whileRunning(workspace.sandbox, start);
  } finally {
    await checkpoints.stop();
  }
}

function checkoutNote({ workspace, brief }: JobRun, conflicts: string[]): string {
  const notes = [
    `Your checkout is now ${workspace.sandbox.workspace}, and has the newest commits.`,
    brief.earlier?.work && 'The changes that were made so far are in it.',
    !brief.is_session && 'Files that git ignores, such as installed packages, are gone.',
    conflicts.length > 0 && `First resolve the conflict markers in ${few(conflicts)}.`,
  ];
  return notes.filter(Boolean).join(' ');
}
