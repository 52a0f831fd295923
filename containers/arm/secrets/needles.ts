import {
  type Hash,
  hashOf,
  isBlank,
  RollingHash,
  type Width,
  widthOf,
  withoutBlanks,
} from './rolling-hash.ts';

/** A needle is looked up by its ending: the longest of these that it has room for. */
const ENDINGS = [8, 4, 2, 1].map(widthOf);
/** A filter of this size stays in the processor's cache, and turns away nearly every position. */
const FILTER_BITS = 16;

interface Needle<Label> extends Hash {
  width: Width;
  label: Label;
}

/** Called with the start and the end of a match, in the order of the ends. */
type OnMatch<Label> = (start: number, end: number, label: Label) => void;

/** Finds any of many strings in one pass over a text, whatever blanks either of them has. */
export class Needles<Label> {
  /** In characters that are not blank. */
  longest = 0;
  readonly #byEnding = new Map<number, Needle<Label>[]>();
  readonly #filter = new Uint8Array(2 ** FILTER_BITS);
  readonly #endings: Width[] = [];

  add(spelling: string, label: Label): void {
    const text = withoutBlanks(spelling);
    const ending = ENDINGS.find(({ length }) => length <= text.length);
    if (!ending) return;
    if (!this.#endings.includes(ending)) this.#endings.push(ending);
    this.longest = Math.max(this.longest, text.length);

    const key = hashOf(text.slice(-ending.length)).first;
    const alike = this.#byEnding.get(key) ?? [];
    alike.push({ ...hashOf(text), width: widthOf(text.length), label });
    this.#byEnding.set(key, alike);
    this.#filter[key >>> (32 - FILTER_BITS)] = 1;
  }

  /** `onStep` lets a caller look for more in the same pass. */
  find(
    text: string,
    onMatch: OnMatch<Label>,
    onStep?: (hash: RollingHash, end: number) => void,
  ): void {
    if (this.longest === 0) return;
    const hash = new RollingHash(Math.min(this.longest, text.length));
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (isBlank(code)) continue;
      hash.push(code, at);
      onStep?.(hash, at + 1);
      for (const ending of this.#endings) {
        const key = hash.first(ending);
        if (this.#filter[key >>> (32 - FILTER_BITS)]) this.#compare(key, hash, at + 1, onMatch);
      }
    }
  }

  #compare(key: number, hash: RollingHash, end: number, onMatch: OnMatch<Label>): void {
    for (const { width, first, second, label } of this.#byEnding.get(key) ?? []) {
      if (width.length > hash.count || hash.first(width) !== first) continue;
      if (hash.second(width) === second) onMatch(hash.start(width), end, label);
    }
  }
}
