import { createReadStream } from 'node:fs';
import type { SavedWorkLink } from '../../../lib/domain/attempts/schema.ts';
import { CannotRun } from '../../../lib/domain/errors.ts';
import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import { MergeBench } from '../git/merge-bench.ts';
import type { Checkout, Mirror } from '../git/mirror.ts';
import { GitError } from '../git/run-git.ts';
import { applyWork, changeOf } from '../landing/apply-work.ts';
import type { HeldLease } from '../supervisor/held-lease.ts';
import { AgentRepository } from '../workspace/agent-repository.ts';
import { download, importWork } from '../workspace/saved-work.ts';
import type { Workspace } from '../workspace/workspace.ts';
import type { BranchHead } from './project-head.ts';

/** Reads a bundle. The newest stash has the lowest number, and a branch that is there stays. */
const UNBUNDLE = `
set -eo pipefail
bundle=$(mktemp "$TMPDIR/bundle.XXXXXX")
trap 'rm -f "$bundle"' EXIT
cat > "$bundle"
git bundle unbundle "$bundle" | sort -t / -k 4,4nr | while read -r commit ref; do
  case $ref in
    refs/heads/*) git show-ref --quiet --verify "$ref" || git update-ref "$ref" "$commit" ;;
    refs/cirrata/stash/*) git stash store -m "$(git log -1 --format=%s "$commit")" "$commit" ;;
  esac
done`;

export interface Restored extends Checkout {
  /** The files that have conflict markers in them. */
  conflicts: string[];
}

/** Null, and it says why, for unfinished work that no longer fits: the job can be done again. */
export async function restoreOrGiveUp(
  lease: HeldLease,
  mirror: Mirror,
  work: SavedWorkLink,
  start: BranchHead,
  settings: Settings,
  tell: (text: string) => void,
): Promise<Restored | null> {
  try {
    await importWork(lease, mirror, work);
    return await restore(mirror, work, start, settings);
  } catch (error) {
    if (!(error instanceof CannotRun && work.is_unfinished)) throw error;
    const lost = `The work of attempt ${work.attempt_number} can't be restored`;
    tell(`${lost}, so the job starts afresh. ${error.message}`);
    return null;
  }
}

/** Gives the agent its other branches and its stash back. */
export async function restoreSideWork(
  lease: HeldLease,
  work: SavedWorkLink,
  workspace: Workspace,
  tell: (text: string) => void,
): Promise<void> {
  await download(lease, work.url, workspace.transferFile);
  try {
    const bundle = createReadStream(workspace.transferFile);
    await new AgentRepository(workspace.sandbox).bash(UNBUNDLE, [], bundle);
  } catch (error) {
    if (!(error instanceof GitError)) throw error;
    tell(`Its other branches and its stash could not be restored: ${error.message}`);
  }
  await workspace.removeTransfers();
}

/**
 * A checkout with saved work on top of `start`: as it was left if that has not moved, and else
 * merged, with what the agent had committed as one commit.
 */
async function restore(
  mirror: Mirror,
  work: SavedWorkLink,
  start: BranchHead,
  settings: Settings,
): Promise<Restored> {
  const { branch, commit: onto } = start;
  const committed = work.committed ?? work.head;
  if (await mirror.contains(committed, onto)) {
    return { branch, commit: committed, files: work.head, conflicts: [] };
  }

  await using bench = await MergeBench.at(mirror, onto);
  const { base, head } = await changeOf(mirror, work);
  const conflicts = await applyWork(mirror, bench, { base, head }, { onto, settings });
  if (conflicts.length > 0) await bench.keepConflicts(conflicts);
  const files = await mirror.commit(await bench.tree(), [onto], 'Saved work');

  const subjects = await mirror.log(base, committed, '%s');
  const canCommit =
    conflicts.length === 0 &&
    subjects.length > 0 &&
    (await applyWork(mirror, bench, { base, head: committed }, { onto, settings })).length === 0;
  const commit = canCommit
    ? await mirror.commit(await bench.tree(), [onto], subjects.join('\n\n'))
    : onto;
  return { branch, commit, files, conflicts };
}
