import { RollingHash, widthOf } from './rolling-hash.ts';

/** A shorter run of a secret gives little away, and ordinary text would often match it. */
export const FRAGMENT = widthOf(12);
/** A run with fewer, such as dashes or zeros, is padding that any text may have. */
const FEWEST_DISTINCT_CHARACTERS = 4;
/** Keeps the table of a few tokens nearly empty, so that most look-ups end at their first slot. */
const FIRST_SLOT_BITS = 14;
const FULLEST = 0.6;

/** The hashes of runs of secrets. A Set would take five times the memory, and far more time. */
export class Fragments {
  #slotBits = FIRST_SLOT_BITS;
  /** Pairs of hashes. The second has its lowest bit set, which tells a used slot from a free one. */
  #slots = new Int32Array(2 * 2 ** FIRST_SLOT_BITS);
  #size = 0;

  /** Takes the run at every `stride` characters of a text that has no blanks. */
  add(text: string, stride: number): void {
    const hash = new RollingHash(FRAGMENT.length);
    for (let at = 0; at < text.length; at++) {
      hash.push(text.charCodeAt(at), at);
      const start = at + 1 - FRAGMENT.length;
      if (start < 0 || start % stride !== 0 || !isVaried(text, start)) continue;
      this.#insert(hash.first(FRAGMENT), hash.second(FRAGMENT) | 1);
      if (this.#size > FULLEST * 2 ** this.#slotBits) this.#grow();
    }
  }

  endAt(hash: RollingHash): boolean {
    if (hash.count < FRAGMENT.length) return false;
    return this.#slots[this.#slotOf(hash.first(FRAGMENT), hash.second(FRAGMENT) | 1) + 1] !== 0;
  }

  /** The slot that holds this hash, or else the free one where it belongs. */
  #slotOf(first: number, second: number): number {
    const slots = this.#slots;
    let slot = (Math.imul(first, 0x2c1b3c6d) >>> (32 - this.#slotBits)) * 2;
    while (slots[slot + 1] !== 0 && (slots[slot] !== first || slots[slot + 1] !== second)) {
      slot = (slot + 2) & (slots.length - 1);
    }
    return slot;
  }

  #insert(first: number, second: number): void {
    const slot = this.#slotOf(first, second);
    if (this.#slots[slot + 1] === 0) this.#size++;
    this.#slots[slot] = first;
    this.#slots[slot + 1] = second;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Int32Array(2 * old.length);
    this.#slotBits++;
    this.#size = 0;
    for (let slot = 0; slot < old.length; slot += 2) {
      const second = old[slot + 1];
      if (second) this.#insert(old[slot] ?? 0, second);
    }
  }
}

function isVaried(text: string, start: number): boolean {
  let distinct = 0;
  for (let at = start; at < start + FRAGMENT.length; at++) {
    let earliest = start;
    while (text.charCodeAt(earliest) !== text.charCodeAt(at)) earliest++;
    if (earliest === at && ++distinct === FEWEST_DISTINCT_CHARACTERS) return true;
  }
  return false;
}
