/** A longer line comes in several pieces, so that no line has to fit in memory. */
const PIECE_BYTES = 64 * 1024;

/** A line with its line break, or a part of a long one. Each character of `text` is one byte. */
export interface LinePiece {
  text: string;
  startsLine: boolean;
}

/** Every byte of the source, in batches of bounded size. */
export async function* linePieces(source: AsyncIterable<Buffer>): AsyncGenerator<LinePiece[]> {
  let rest = '';
  let startsLine = true;
  for await (const chunk of source) {
    for (let at = 0; at < chunk.length; at += PIECE_BYTES) {
      const text = rest + chunk.toString('latin1', at, at + PIECE_BYTES);
      const pieces: LinePiece[] = [];
      let from = 0;
      for (let end = text.indexOf('\n', rest.length); end >= 0; end = text.indexOf('\n', from)) {
        pieces.push({ text: text.slice(from, end + 1), startsLine });
        startsLine = true;
        from = end + 1;
      }
      rest = text.slice(from);
      if (rest.length >= PIECE_BYTES) {
        pieces.push({ text: rest, startsLine });
        startsLine = false;
        rest = '';
      }
      yield pieces;
    }
  }
  if (rest) yield [{ text: rest, startsLine }];
}

/** The `+`, `-` or space that a diff puts before a line of a file, if the piece has one. */
export function diffPrefixOf({ text, startsLine }: LinePiece): string {
  return startsLine && /^[-+ ]/.test(text) ? text.charAt(0) : '';
}

/** The index from which the pieces hold at least this many characters, or else 0. */
export function startOfLast(pieces: { text: string }[], characters: number): number {
  let index = pieces.length;
  for (let held = 0; index > 0 && held < characters; index--) {
    held += pieces[index - 1]?.text.length ?? 0;
  }
  return index;
}
