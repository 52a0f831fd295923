import type { Readable } from 'node:stream';
import { diffPrefixOf, type LinePiece, linePieces, startOfLast } from './line-pieces.ts';
import type { Redactor } from './redactor.ts';

/** How far a line is matched together with its neighbours. A dozen characters tell a value. */
const CONTEXT_BYTES = 4 * 1024;
/** Large enough that reading the context twice costs little. */
const WINDOW_BYTES = 256 * 1024;

/** A git diff with the same lines, in which only the bytes of secrets have changed. */
export async function* redactDiff(source: Readable, redactor: Redactor): AsyncGenerator<Buffer> {
  if (redactor.isEmpty) return yield* source;
  let window: LinePiece[] = [];
  let alreadySent = 0;
  let newBytes = 0;
  for await (const pieces of linePieces(source)) {
    for (const piece of pieces) {
      window.push(piece);
      newBytes += piece.text.length;
    }
    if (newBytes < WINDOW_BYTES) continue;
    const ready = startOfLast(window, CONTEXT_BYTES);
    yield bytesOf(redacted(window, redactor).slice(alreadySent, ready));
    const keptFrom = startOfLast(window.slice(0, ready), CONTEXT_BYTES);
    window = window.slice(keptFrom);
    alreadySent = ready - keptFrom;
    newBytes = 0;
  }
  yield bytesOf(redacted(window, redactor).slice(alreadySent));
}

function redacted(pieces: LinePiece[], redactor: Redactor): string[] {
  const prefixes = pieces.map(diffPrefixOf);
  const texts = pieces.map(({ text }, index) => text.slice(prefixes[index]?.length));
  return redactor.redactParts(texts).map((text, index) => prefixes[index] + text);
}

function bytesOf(texts: string[]): Buffer {
  return Buffer.from(texts.join(''), 'latin1');
}
