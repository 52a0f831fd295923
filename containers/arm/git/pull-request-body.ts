import { asText } from '../../../lib/domain/github/inert-text.ts';
import { markOf } from '../../../lib/domain/github/marks.ts';

export interface LandedCommit {
  id: string;
  subject: string;
  jobId: string | null;
}

/** GitHub's limit, in characters. */
const LONGEST_BODY = 65_536;
/** About two lines on the page. The commit itself has the rest. */
const LONGEST_SUBJECT = 200;

const START = markOf('start (what is between these marks is rewritten)');
const END = markOf('end');

/**
 * The body with its marked part listing these commits, and all else as it was. Null if a person's
 * text leaves no room for that part.
 */
export function bodyWith(body: string, commits: LandedCommit[]): string | null {
  const { before, marked, after } = splitAtMarks(body);
  const part = markedPart(commits, LONGEST_BODY - before.length - after.length);
  if (part === null) return null;
  // An edit in the browser turns every line end into CRLF.
  return part === marked.replaceAll('\r\n', '\n') ? body : before + part + after;
}

/** Where a mark has been deleted, no one can tell whose the text is: it stays, and ours follows. */
function splitAtMarks(body: string): { before: string; marked: string; after: string } {
  const start = body.lastIndexOf(START);
  const endMark = start === -1 ? -1 : body.indexOf(END, start);
  if (endMark === -1) return { before: body && `${body}\n\n`, marked: '', after: '' };
  const end = endMark + END.length;
  return { before: body.slice(0, start), marked: body.slice(start, end), after: body.slice(end) };
}

function markedPart(commits: LandedCommit[], room: number): string | null {
  const count = commits.length === 1 ? '1 commit' : `${commits.length} commits`;
  const frame = (list: string): string =>
    `${START}\n\nCirrata has landed ${count} on this branch:\n\n${list}\n${END}`;
  const more = (left: number): string => (left > 0 ? `- and ${left} more\n` : '');

  let spare = room - frame(more(commits.length)).length;
  if (spare < 0) return null;
  const lines: string[] = [];
  for (const commit of commits) {
    const line = lineOf(commit);
    spare -= line.length;
    if (spare < 0) break;
    lines.push(line);
  }
  return frame(lines.join('') + more(commits.length - lines.length));
}

/** GitHub shortens and links a bare commit id. An agent can write a job's trailer too. */
function lineOf({ id, subject, jobId }: LandedCommit): string {
  return `- ${id} ${asText(subject, LONGEST_SUBJECT)}${jobId === null ? '' : ` (${asText(jobId, LONGEST_SUBJECT)})`}\n`;
}
