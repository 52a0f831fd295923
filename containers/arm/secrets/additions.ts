import { CannotRun } from '../../../lib/domain/errors.ts';
import type { Mirror } from '../git/mirror.ts';
import { gitStream } from '../git/run-git.ts';
import { type LinePiece, linePieces, startOfLast } from './line-pieces.ts';

/** Large enough that reading the overlap twice costs little. */
const WINDOW_BYTES = 256 * 1024;
/** The line of what is in no line: a file's name, an author or a committer. */
const NO_LINE = 0;

const LOG_OPTIONS = [
  // No message holds a zero byte, and no line of a diff starts with one.
  '--format=%x00%H %P%n%an <%ae> %cn <%ce>%n%B%n%x00',
  ...['--reverse', '--topo-order', '--root', '--patch', '--no-prefix', '--find-renames'],
  ...['--text', '--no-textconv', '--no-ext-diff', '--ignore-submodules=none'],
  // A combined diff would leave binary files out, even with --text.
  '--diff-merges=separate',
  // Context shows that a changed line is inside a key.
  '--unified=3',
];

const ESCAPED_LETTERS = 'abtnvfr';
const FIRST_ESCAPED_CODE = 7;

export interface CommitRange {
  head: string;
  /** Commits that the remote has, besides its branches and tags. */
  known: string[];
}

/** A commit against one of its parents. A merge has one of these for each that it differs from. */
export interface Comparison {
  commit: string;
  parents: number;
}

/** Each character of `text` is one byte. */
export interface Piece {
  text: string;
  line: number;
  isAdded: boolean;
}

/** A window on what a commit adds to one file, or with a null path, on the commit's own text. */
export interface Addition {
  comparison: Comparison;
  path: string | null;
  pieces: Piece[];
  /** The pieces from this index on come again, at the start of the next window. */
  repeatedFrom: number;
}

/** What the new commits add, oldest first, from one git process. */
export async function* additionsIn(
  mirror: Mirror,
  { head, known }: CommitRange,
  overlap: number,
): AsyncGenerator<Addition> {
  // The head comes first, so that only a known commit may be missing.
  const commits = [head, '--ignore-missing', '--not', ...known, '--branches', '--tags'];
  const args = ['--no-replace-objects', 'log', ...LOG_OPTIONS, ...commits, '--'];
  const reader = new LogReader(overlap);
  for await (const pieces of linePieces(gitStream(mirror.folder, args))) {
    for (const piece of pieces) reader.read(piece);
    yield* reader.ready.splice(0);
  }
  reader.endText();
  yield* reader.ready;
}

class LogReader {
  readonly ready: Addition[] = [];
  readonly #overlap: number;
  #state: 'message' | 'headers' | 'hunks' = 'headers';
  #comparison: Comparison = { commit: '', parents: 0 };
  #path: string | null = null;
  #pieces: Piece[] = [];
  #newBytes = 0;
  #line = NO_LINE;
  /** The first character of the diff's line that is being read. */
  #sign = '';

  constructor(overlap: number) {
    this.#overlap = overlap;
  }

  read({ text, startsLine }: LinePiece): void {
    if (this.#state === 'message') this.#readMessage(text, startsLine);
    else if (this.#state === 'hunks' && (!startsLine || /^[-+ \\]/.test(text))) {
      this.#readHunk(text, startsLine);
    } else if (text.endsWith('\n')) this.#readHeader(text.slice(0, -1));
    else throw new CannotRun(`A path in commit ${this.#comparison.commit} is too long to scan.`);
  }

  endText(): void {
    this.#pass(this.#pieces.length);
  }

  #readMessage(text: string, startsLine: boolean): void {
    if (startsLine && text === '\0\n') this.#state = 'headers';
    else this.#add(text, true);
  }

  #readHunk(text: string, startsLine: boolean): void {
    if (startsLine) this.#sign = text.charAt(0);
    if (this.#sign !== '+' && this.#sign !== ' ') return;
    this.#add(startsLine ? text.slice(1) : text, this.#sign === '+');
  }

  #readHeader(header: string): void {
    if (header.startsWith('\0')) {
      const [commit = '', ...parents] = header.slice(1).trim().split(' ');
      this.#begin('message', null);
      this.#comparison = { commit, parents: parents.length };
    } else if (header.startsWith('diff --git ')) {
      // The path is there twice, unless a later header says that it is renamed.
      const paths = header.slice('diff --git '.length);
      this.#begin('headers', unquoted(paths.slice((paths.length + 1) / 2)));
    } else if (header.startsWith('rename to ')) {
      this.#path = unquoted(header.slice('rename to '.length));
      this.#addName();
    } else if (header.startsWith('new file mode ')) {
      this.#addName();
    } else if (header.startsWith('@@ ')) {
      this.#state = 'hunks';
      this.#line = Number(/\+(\d+)/.exec(header)?.[1]);
    }
  }

  #begin(state: 'message' | 'headers', path: string | null): void {
    this.endText();
    this.#state = state;
    this.#path = path;
    this.#line = NO_LINE;
  }

  #addName(): void {
    this.#add(`${this.#path}\n`, true);
    this.endText();
  }

  #add(text: string, isAdded: boolean): void {
    this.#pieces.push({ text, line: this.#line, isAdded });
    if (text.endsWith('\n')) this.#line++;
    this.#newBytes += text.length;
    if (this.#newBytes > WINDOW_BYTES + this.#overlap) {
      this.#pass(startOfLast(this.#pieces, this.#overlap));
    }
  }

  #pass(repeatedFrom: number): void {
    const pieces = this.#pieces;
    this.#pieces = pieces.slice(repeatedFrom);
    this.#newBytes = 0;
    if (!pieces.some(({ isAdded }) => isAdded)) return;
    this.ready.push({ comparison: this.#comparison, path: this.#path, pieces, repeatedFrom });
  }
}

/** Git writes an odd path as a C string. */
function unquoted(path: string): string {
  if (!path.startsWith('"')) return path;
  return path.slice(1, -1).replace(/\\([0-7]{3}|.)/g, (_whole, code: string) => {
    if (code.length > 1) return String.fromCharCode(Number.parseInt(code, 8));
    const letter = ESCAPED_LETTERS.indexOf(code);
    return letter < 0 ? code : String.fromCharCode(FIRST_ESCAPED_CODE + letter);
  });
}
