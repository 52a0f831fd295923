import { z } from 'zod';
import { shorten } from '../texts/schema.ts';

export type Path = PropertyKey[];

/** More would not be read, and each costs a search for its line. */
const MOST_OF_A_KIND = 100;
const LONGEST_FIELD = 200;
const LONGEST_TEXT = 500;

export const Finding = z.object({
  file: z.string(),
  line: z.int(),
  /** Empty if it is not about one. */
  field: z.string(),
  message: z.string(),
  remedy: z.string(),
});
export type Finding = z.infer<typeof Finding>;

export function describeFinding({ file, line, field, message, remedy }: Finding): string {
  return `${file}, line ${line}: ${field && `${field}: `}${message}. ${remedy}`;
}

/**
 * `error`: the manifest can't be used. `idle error`: in a section that has no effect, so it can.
 * `no effect`: a known field that this version does nothing with. `unknown`: any other field.
 */
type Kind = 'error' | 'idle error' | 'warning' | 'no effect' | 'unknown';

/** What is found while a manifest is read. */
export class Findings {
  readonly #file: string;
  readonly #lineOf: (path: Path) => number;
  readonly #byKind = new Map<Kind, Finding[]>();
  /** How many there were no room for. */
  leftOut = 0;

  constructor(file: string, lineOf: (path: Path) => number) {
    this.#file = file;
    this.#lineOf = lineOf;
  }

  /** `place` is a field, or a line. */
  add(kind: Kind, place: Path | number, message: string, remedy: string): void {
    const known = this.#byKind.get(kind) ?? [];
    this.#byKind.set(kind, known);
    if (known.length >= MOST_OF_A_KIND) {
      this.leftOut += 1;
      return;
    }
    const isLine = typeof place === 'number';
    const finding = {
      file: this.#file,
      line: isLine ? place : this.#lineOf(place),
      field: isLine ? '' : plain(place.join('.') || 'the top level', LONGEST_FIELD),
      message: plain(message, LONGEST_TEXT),
      remedy: plain(remedy, LONGEST_TEXT),
    };
    const isRepeat = known.some((other) => describeFinding(other) === describeFinding(finding));
    if (!isRepeat) known.push(finding);
  }

  error(place: Path | number, message: string, remedy: string): void {
    this.add('error', place, message, remedy);
  }

  warn(place: Path | number, message: string, remedy: string): void {
    this.add('warning', place, message, remedy);
  }

  noEffect(path: Path, what = 'it'): void {
    const message = `has no effect, since this version does not support ${what}`;
    this.add('no effect', path, message, 'Keep it for a later version, or remove it.');
  }

  /** In the file's order. */
  of(...kinds: Kind[]): Finding[] {
    const all = kinds.flatMap((kind) => this.#byKind.get(kind) ?? []);
    return all.toSorted((one, other) => one.line - other.line);
  }
}

/** A finding quotes names from the file, and is shown on one line. */
function plain(text: string, maxCharacters: number): string {
  return shorten(text, maxCharacters)
    .replace(/\p{Cc}/gu, ' ')
    .toWellFormed();
}
