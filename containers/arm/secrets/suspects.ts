import type { Addition, Piece } from './additions.ts';
import { type KeyMatch, patternMatches } from './key-patterns.ts';
import type { NamedValue, OwnValues } from './own-values.ts';
import { withoutBlanks } from './rolling-hash.ts';
import { secretlintMatches } from './secretlint.ts';

/** Bounded, as a regular expression keeps a stack entry for each repeat of a group. */
const UTF_16 = /(?:[\s!-~]\0){4,4096}/g;

/** Something in an addition that may be a finding. */
export interface Suspect {
  line: number;
  kind: string;
  /** What stays the same when it moves within its file. May be the secret itself. */
  identity: string;
  /** Null for a key that is none of the job's own. */
  part: NamedValue | null;
}

export async function keysIn(text: string, path: string): Promise<KeyMatch[]> {
  return [...(await secretlintMatches(text, path)), ...patternMatches(text, path)];
}

export async function suspectsIn(addition: Addition, own: OwnValues): Promise<Suspect[]> {
  const pieces = addition.pieces.map(asSingleBytes);
  const text = pieces.map((piece) => piece.text).join('');
  const ownMatches = own.find(text);
  const keys = await keysIn(text, addition.path ?? '');
  if (ownMatches.length + keys.length === 0) return [];

  const pieceAt = pieceIndexes(pieces, text.length);
  const isClaimed = new Uint8Array(text.length);
  const suspects: Suspect[] = [];
  const claim = (start: number, end: number, suspect: Omit<Suspect, 'line'>): void => {
    isClaimed.fill(1, start, end);
    const first = pieceAt[start] ?? 0;
    // The next window sees all of what this one's end may have cut.
    if (first >= addition.repeatedFrom) return;
    const added = pieces.slice(first, (pieceAt[end - 1] ?? 0) + 1).find(({ isAdded }) => isAdded);
    if (added) suspects.push({ ...suspect, line: added.line });
  };

  for (const { start, end, part } of ownMatches.toSorted((one, other) => one.start - other.start)) {
    const kind = `the value of the secret ${part.key}`;
    claim(start, end, { kind, identity: `secret ${part.key}`, part });
  }
  for (const { kind, start, value } of keys) {
    const end = start + value.trimEnd().length;
    if (isClaimed.subarray(start, end).includes(1)) continue;
    claim(start, end, { kind, identity: `key ${withoutBlanks(value)}`, part: null });
  }
  return suspects.sort((one, other) => one.line - other.line);
}

/** Takes the zero bytes out of UTF-16, and leaves those that part a binary's strings. */
function asSingleBytes(piece: Piece): Piece {
  if (!piece.text.includes('\0')) return piece;
  const text = piece.text.replace(UTF_16, (run) => run.replaceAll('\0', ''));
  return { ...piece, text };
}

/** For each character of the joined pieces, the index of its piece. */
function pieceIndexes(pieces: Piece[], length: number): Uint32Array {
  const indexes = new Uint32Array(length);
  let offset = 0;
  for (const [index, { text }] of pieces.entries()) {
    indexes.fill(index, offset, offset + text.length);
    offset += text.length;
  }
  return indexes;
}
