import { JOB_TRAILER } from '../../../lib/domain/github/marks.ts';
import type { Mirror } from '../git/mirror.ts';
import { git } from '../git/run-git.ts';

/** Each costs a run of git. Jobs that fight do so over a few files. */
const MOST_FILES_COMPARED = 20;
const START_OF_COMMIT = '\0';

interface LineChange {
  jobId: string;
  added: Set<string>;
  removed: Set<string>;
}

/** The jobs whose change to a file was the last before this commit, and is taken back by it. */
export async function undoneBy(
  mirror: Mirror,
  commit: string,
  files: string[],
): Promise<{ job_id: string; files: string[] }[]> {
  const undone = new Map<string, string[]>();
  for (const file of files.slice(0, MOST_FILES_COMPARED)) {
    const [now, before] = await lastChanges(mirror, commit, file);
    if (!now || !before?.jobId || before.jobId === now.jobId || !undoes(now, before)) continue;
    undone.set(before.jobId, [...(undone.get(before.jobId) ?? []), file]);
  }
  return [...undone].map(([job_id, paths]) => ({ job_id, files: paths }));
}

/** To rewrite lines that another has only added is to build on them. */
function undoes(now: LineChange, before: LineChange): boolean {
  const isReversed = before.added.isSubsetOf(now.removed) && before.removed.isSubsetOf(now.added);
  return isReversed && (before.removed.size > 0 || (before.added.size > 0 && now.added.size === 0));
}

async function lastChanges(mirror: Mirror, commit: string, file: string): Promise<LineChange[]> {
  const format = `--format=%x00%(trailers:key=${JOB_TRAILER},valueonly,separator=%x20)`;
  const args = ['--literal-pathspecs', 'log', '-2', '--patch', '--unified=0', format, commit];
  const output = (await git(mirror.folder, [...args, '--', file])).toString();
  return output
    .split(START_OF_COMMIT)
    .slice(1)
    .map((text) => {
      const lines = text.slice(text.indexOf('\n@@')).split('\n');
      const marked = (sign: string): Set<string> =>
        new Set(lines.flatMap((line) => (line.startsWith(sign) && line.slice(1).trim()) || []));
      return { jobId: text.slice(0, text.indexOf('\n')), added: marked('+'), removed: marked('-') };
    });
}
