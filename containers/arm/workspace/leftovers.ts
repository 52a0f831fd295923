import { messageOf } from '../../../lib/domain/errors.ts';
import { isDiskFull, isForLackOfRoom } from '../git/disk-full.ts';
import { redactingLog } from '../secrets/redacting-log.ts';
import type { Arm } from '../supervisor/arm.ts';
import { AgentRepository } from './agent-repository.ts';
import { saveIgnoredFiles } from './ignored-files.ts';
import { dropLargestNewFile, freeDispensable } from './make-room.ts';
import { recordNoWork, uploadWork } from './saved-work.ts';
import { WorkFolders } from './work-folders.ts';
import { type Ownership, Workspace } from './workspace.ts';

const UNFINISHED = 'Unfinished work, saved when its attempt ended';

/** Each costs another try at saving. What fills a disk is nearly always one file or two. */
const MOST_FILES_DROPPED = 20;

/** Says what the job's owner should know. */
type Tell = (text: string) => void;

/**
 * Saves what is unpushed, and only then wipes. If saving fails, the workspace is left for another
 * try. Returns whether anything was saved.
 */
export async function saveAndWipe(arm: Arm, workspace: Workspace, tell: Tell): Promise<boolean> {
  try {
    await workspace.sandbox.endProcesses();
    const ownership = await workspace.ownership();
    const isSaved = ownership !== null && (await saveMakingRoom(arm, workspace, ownership, tell));
    // After the work, since a stop may leave little time. Making room has removed them.
    if (ownership?.is_session && workspace.hasReserve()) {
      await saveIgnoredFiles(arm.connect(ownership.token), workspace, tell);
    }
    await workspace.wipe();
    return isSaved;
  } catch (error) {
    arm.log.error('Could not save a workspace, so it stays', {
      path: workspace.folder.path,
      error,
    });
    tell(`Its work could not be saved, and stays on the arm for another try: ${messageOf(error)}`);
    await workspace.folder.abandon();
    return false;
  }
}

async function saveMakingRoom(
  arm: Arm,
  workspace: Workspace,
  ownership: Ownership,
  tell: Tell,
): Promise<boolean> {
  if (await isDiskFull(workspace.folder.path)) await freeDispensable(workspace);
  for (let tries = 0; ; tries++) {
    try {
      return await saveUnfinished(arm, workspace, ownership);
    } catch (error) {
      if (!isForLackOfRoom(error) || tries > MOST_FILES_DROPPED) throw error;
      if (workspace.hasReserve()) {
        await freeDispensable(workspace);
        continue;
      }
      const dropped = await dropLargestNewFile(workspace);
      if (dropped === null) throw error;
      tell(`The disk has no room to save ${dropped}, so the work is saved without it.`);
    }
  }
}

async function saveUnfinished(
  arm: Arm,
  workspace: Workspace,
  { base, token }: Ownership,
): Promise<boolean> {
  const api = arm.connect(token);
  const repository = new AgentRepository(workspace.sandbox);
  const collected = await repository.collect(UNFINISHED);
  const hasWork = await repository.writeBundle(workspace.bundleFile, collected.everything, [base]);
  await (hasWork ? uploadWork(api, workspace, repository, base, collected) : recordNoWork(api));
  return hasWork;
}

/** Where a disk outlives its arm, the next arm finishes what a killed one owed. */
export async function recoverLeftovers(arm: Arm): Promise<void> {
  for (const folder of await arm.folders.adoptOrphans()) {
    const workspace = await Workspace.reopen(folder);
    const log = redactingLog(arm.log, (text) => workspace?.safe.redact(text) ?? text);
    const tell: Tell = (text) => log.warn(text, { path: folder.path });
    await (workspace ? saveAndWipe({ ...arm, log }, workspace, tell) : folder.remove());
  }
}

/** Ends the agents of killed arms when no arm is there to do it. Their work stays, to be saved. */
export async function endLeftoverProcesses(workFolder: string): Promise<void> {
  for (const folder of await (await WorkFolders.open(workFolder)).adoptOrphans()) {
    const workspace = await Workspace.reopen(folder);
    await workspace?.sandbox.endProcesses();
    await (workspace ? folder.abandon() : folder.remove());
  }
}
