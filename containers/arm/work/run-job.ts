import { paragraphs } from '../../../lib/domain/agents/briefing.ts';
import {
  hasBrokenBlock,
  resultBlock,
  resultJsonIn,
  signalsIn,
} from '../../../lib/domain/attempts/result-block.ts';
import { CannotRun, messageOf } from '../../../lib/domain/errors.ts';
import type { JobBrief, Report, RunResult } from '../../../lib/domain/work/protocol.ts';
import { JobDesk } from '../agent/job-desk.ts';
import { DiskFull, isDiskFull } from '../git/disk-full.ts';
import { CallGuard } from '../guard/call-guard.ts';
import { type HarnessOutcome, notRun } from '../harnesses/run-harness.ts';
import { few } from '../landing/wording.ts';
import type { Arm } from '../supervisor/arm.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import { Supervision } from '../watch/supervision.ts';
import { restoreIgnoredFiles, saveIgnoredFiles } from '../workspace/ignored-files.ts';
import { saveAndWipe } from '../workspace/leftovers.ts';
import { downloadBytes, upload } from '../workspace/saved-work.ts';
import { Workspace } from '../workspace/workspace.ts';
import { deliver } from './deliver.ts';
import type { JobRun } from './job-run.ts';
import { keptWork, savedWork } from './kept-work.ts';
import { projectHead, settingsForJob } from './project-head.ts';
import { findEarlierPush } from './push.ts';
import { type Restored, restoreOrGiveUp, restoreSideWork } from './restore.ts';
import { runAgent } from './run-agent.ts';
import type { RunOutcome } from './run-in-workspace.ts';
import { startingPoint } from './starting-point.ts';

/** One attempt at a job: check out, run its harness, and deal with what that leaves. */
export async function runJob(arm: Arm, lease: HeldLease, given: JobBrief): Promise<Report> {
  const { job, source } = given;
  const log = lease.logOf(job.id);
  const tell = (text: string): void => log.status(text);
  const supervision = new Supervision(lease, log, given);
  const mirror = await arm.mirrors.fetch(source, lease);
  const pushedEarlier = await findEarlierPush(mirror, log, given);
  if (pushedEarlier) return pushedEarlier;

  const project = await projectHead(mirror, source);
  const settings = await settingsForJob(mirror, project, source, tell);
  const start = await startingPoint(mirror, project, given);
  const saved = given.earlier?.work;
  const restored = saved && (await restoreOrGiveUp(lease, mirror, saved, start, settings, tell));
  // The conversation would speak of changes that are not there.
  const brief = saved && !restored ? { ...given, earlier: null } : given;
  const workspace = await Workspace.checkOut(arm.folders, mirror, restored ?? start);
  const run = { lease, log, brief, supervision, settings, mirror, workspace, project, start };
  let keeping: Promise<void> | undefined;
  try {
    const conversation = await furnish(run);
    if (brief.finished_as !== null && restored)
      return await pushFinished(run, brief.finished_as, restored);
    const kept = restored ? ', with the work that was saved' : '';
    const named = start.ref === start.commit ? '' : ` on ${start.ref}`;
    log.status(`Running ${brief.harness}${named} at ${start.commit.slice(0, 7)}${kept}.`);
    const guard = new CallGuard(run);
    const desk = brief.harness === 'script' ? null : await JobDesk.open(run, guard);
    const refused = desk ? null : await clearScript(run, guard);
    const outcome =
      refused ??
      (await runAgent(arm, run, desk, { conversation, conflicts: restored?.conflicts ?? [] }));
    keeping = keepConversation(run, outcome.conversation);
    return await conclude(run, outcome, desk, guard);
  } finally {
    // Side by side, so that none can fail another or use up the time that a stop leaves.
    const [isSaved] = await Promise.all([
      saveAndWipe(arm, workspace, tell),
      keeping,
      supervision.spending.book().catch((error: unknown) => {
        tell(`Its last model calls could not be booked: ${messageOf(error)}`);
      }),
    ]);
    if (isSaved) tell(savedWork(job.id));
  }
}

/** Only a checkout that has all that was saved may be saved in its place. Gives the conversation. */
async function furnish({ lease, log, brief, workspace, start }: JobRun): Promise<Buffer | null> {
  const { earlier, is_session } = brief;
  if (earlier?.work && (earlier.is_own || earlier.work.is_unfinished)) {
    await restoreSideWork(lease, earlier.work, workspace, (text) => log.status(text));
  }
  if (earlier?.ignored_url) await restoreIgnoredFiles(lease, earlier.ignored_url, workspace);
  const url = earlier?.conversation_url;
  const conversation = url ? await downloadBytes(lease, url) : null;
  const { secrets } = lease;
  const safe = secrets.length > 0 ? { secrets, key: await lease.sealingKey() } : null;
  await workspace.recordOwnership({ token: lease.token, base: start.commit, is_session, safe });
  return conversation;
}

/** A script has no hook, so it is judged whole. Gives its outcome if it may not run. */
async function clearScript(run: JobRun, guard: CallGuard): Promise<RunOutcome | null> {
  const cwd = run.workspace.sandbox.workspace;
  const call = { tool: 'script', command: run.brief.prompt, edits: [], cwd };
  const reason = await guard.respond(call, guard.judge(call));
  if (reason === null) return null;
  const errorMessage = guard.isHolding ? null : `The script did not run. ${reason}`;
  return { ...notRun({ conversation: null }, errorMessage), timedOut: false };
}

/** For work that the scan has held back, and a person has allowed. */
function pushFinished(run: JobRun, resultText: string, { conflicts }: Restored): Promise<Report> {
  if (conflicts.length > 0) {
    throw new CannotRun(
      `Its work now conflicts in ${few(conflicts)}. ${keptWork(run.brief.job.id)}`,
    );
  }
  run.log.status('A person has allowed what was found in its work.');
  return deliver(run, resultOf(run, { exitCode: 0, resultText }, null), null);
}

async function keepConversation(
  { lease, log, workspace }: JobRun,
  bytes: Buffer | null,
): Promise<void> {
  if (!bytes) return;
  await upload(lease.api, 'conversation', new Blob([workspace.safe.seal(bytes)])).catch(
    (error: unknown) => {
      log.status(`The end of the conversation could not be saved: ${messageOf(error)}`);
    },
  );
}

async function conclude(
  run: JobRun,
  outcome: RunOutcome,
  desk: JobDesk | null,
  guard: CallGuard,
): Promise<Report> {
  const { lease, log, brief, workspace, supervision } = run;
  if (guard.killing) return { outcome: 'failed', message: await guard.killing, result: null };
  if (outcome.errorMessage) lease.signal.throwIfAborted();
  // Even a run that ends well may have left files cut short.
  if (await isDiskFull(workspace.folder.path)) throw new DiskFull(outcome.errorMessage ?? '');

  const result = resultOf(run, outcome, desk);
  if (hasBrokenBlock(result.result_text))
    log.status('Its json-result block holds no JSON object, and is passed over.');
  if (outcome.errorMessage) {
    const { errorMessage: message, timedOut: timed_out } = outcome;
    if (outcome.crashed) return { outcome: 'crashed', message };
    return { outcome: 'failed', message, result, timed_out };
  }
  // Work whose cost is not on the books is not delivered.
  await supervision.spending.book();
  if (brief.is_session) await saveIgnoredFiles(lease.api, workspace, (text) => log.status(text));
  if (guard.isHolding) return await deliver(run, result, { reason: 'call' });
  if (desk?.parkedFor) return await deliver(run, result, desk.parkedFor);
  const { status, reason, summary } = signalsIn(result.result_text);
  if (status === 'failed') {
    const message = `It says that it has failed: ${reason ?? summary ?? 'it gives no reason.'}`;
    return { outcome: 'failed', message, result };
  }
  return await deliver(run, result, status === 'waiting' ? { reason: 'jobs' } : null);
}

function resultOf(
  { start }: JobRun,
  outcome: Pick<HarnessOutcome, 'exitCode' | 'resultText'>,
  desk: JobDesk | null,
): RunResult {
  // What it said through complete_task counts, unless its last words have a block of their own.
  const said = desk?.completion && !resultJsonIn(outcome.resultText) && desk.completion;
  return {
    exit_code: outcome.exitCode,
    result_text: paragraphs([outcome.resultText, said ? resultBlock({ eve: said }) : '']),
    git: {
      resolved_ref: start.ref,
      resolved_sha: start.commit,
      resolved_branch: start.branch,
      ref_source: start.source,
      pushed: false,
      commits: [],
    },
  };
}
