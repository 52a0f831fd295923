import { diffPrefixOf, linePieces } from './line-pieces.ts';

/** Inside a hunk every line has a prefix, so a file's own text can't pass for one of these. */
const ENDS_HUNK = /^(commit|diff) /;
const ADDED = '+';
const KEPT = ' ';

export interface NewText {
  text: string;
  addsAnyOf(start: number, end: number): boolean;
}

/**
 * What `git log -p` shows of each commit's message and of its files as it leaves them, in windows
 * of about `size` that overlap.
 */
export async function* newText(
  source: AsyncIterable<Buffer>,
  size: number,
  overlap: number,
): AsyncGenerator<NewText> {
  let text = '';
  /** One for each character of the text. */
  let marks = '';
  let isInHunk = false;
  let mark: string | null = ADDED;
  for await (const pieces of linePieces(source)) {
    for (const piece of pieces) {
      const prefix = diffPrefixOf(piece);
      if (piece.startsLine) {
        // The head of a hunk quotes a line of the old file.
        const isHead = piece.text.startsWith('@@ ');
        isInHunk = isHead || (isInHunk && !ENDS_HUNK.test(piece.text));
        if (isHead || (isInHunk && prefix === '-')) mark = null;
        else mark = isInHunk && prefix === KEPT ? KEPT : ADDED;
      }
      if (mark === null) continue;
      text += piece.text.slice(prefix.length);
      marks += mark.repeat(piece.text.length - prefix.length);
    }
    if (text.length < size + overlap) continue;
    yield windowOf(text, marks);
    text = text.slice(text.length - overlap);
    marks = marks.slice(marks.length - overlap);
  }
  yield windowOf(text, marks);
}

function windowOf(text: string, marks: string): NewText {
  return { text, addsAnyOf: (start, end) => marks.slice(start, end).includes(ADDED) };
}
