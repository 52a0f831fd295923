import { createHash } from 'node:crypto';
import { LONGEST_CALL_SHOWN } from '../../../lib/domain/permits/schema.ts';
import type { ToolCall } from '../desk/desk.ts';
import type { Sandbox } from '../sandbox/sandbox.ts';

/** What a terminal or a page would obey or hide, so that a person would approve unseen text. */
const HIDDEN = /[^\P{Cc}\t\n]|[\p{Cf}\p{Cs}\u2028\u2029]/gu;
const ROOM_FOR_NOTICE = 100;

/** The same for the same call in a later attempt, whose sandbox is in another folder. */
export function digestOf(call: ToolCall, { folder }: Pick<Sandbox, 'folder'>): string {
  const { tool, command, cwd, edits, url, change } = call;
  const text = JSON.stringify([tool, command, command && cwd, edits, url, change]);
  const portable = text.replaceAll(JSON.stringify(folder).slice(1, -1), '\0');
  return createHash('sha256').update(portable).digest('hex');
}

/** The call as a person is shown it. */
export function describeCall(
  { command, cwd, edits, url, change }: ToolCall,
  { workspace }: Pick<Sandbox, 'workspace'>,
  redact: (text: string) => string,
): string {
  const inside = (path: string): string =>
    path.startsWith(`${workspace}/`) ? path.slice(workspace.length + 1) : path;
  const where = command !== null && cwd !== workspace ? `(in ${inside(cwd)}) ` : '';
  const what = command ?? url ?? `${edits.map(inside).join(', ')}\n${change ?? ''}`.trim();
  const text = redact(where + what).replace(
    HIDDEN,
    (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`,
  );
  if (text.length <= LONGEST_CALL_SHOWN) return text;
  const start = text.slice(0, LONGEST_CALL_SHOWN - ROOM_FOR_NOTICE).toWellFormed();
  return `${start}\n[${text.length - start.length} more characters are not shown. See the job's log.]`;
}
