/**
 * A stretch of text is known by two 32-bit polynomial hashes. Equal text always has equal hashes,
 * so a collision can only take out too much, and at 64 bits none comes about by chance.
 */
export interface Hash {
  first: number;
  second: number;
}

const FIRST_BASE = 0x9e3779b1;
const SECOND_BASE = 0x85ebca6b;
const SPACE = 0x20;

/** White space and control characters, among them the zero bytes of UTF-16. */
export function isBlank(code: number): boolean {
  return code <= SPACE;
}

export function withoutBlanks(text: string): string {
  return text.replace(/[^!-\uffff]+/g, '');
}

export function hashOf(text: string): Hash {
  let first = 0;
  let second = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    first = (Math.imul(first, FIRST_BASE) + code) | 0;
    second = (Math.imul(second, SECOND_BASE) + code) | 0;
  }
  return { first, second };
}

/** A length, with the factors that cut a stretch of that length out of a running hash. */
export interface Width extends Hash {
  length: number;
}

export function widthOf(length: number): Width {
  return { length, first: power(FIRST_BASE, length), second: power(SECOND_BASE, length) };
}

function power(base: number, exponent: number): number {
  if (exponent === 0) return 1;
  const half = power(Math.imul(base, base), exponent >>> 1);
  return exponent % 2 === 1 ? Math.imul(half, base) : half;
}

/** Gives the hash of the last characters that were pushed, however many, in constant time. */
export class RollingHash {
  count = 0;
  readonly #mask: number;
  readonly #firsts: Int32Array;
  readonly #seconds: Int32Array;
  readonly #positions: Int32Array;

  constructor(longest: number) {
    const size = 2 ** (32 - Math.clz32(longest));
    this.#mask = size - 1;
    this.#firsts = new Int32Array(size);
    this.#seconds = new Int32Array(size);
    this.#positions = new Int32Array(size);
  }

  push(code: number, position: number): void {
    const last = this.count & this.#mask;
    const next = ++this.count & this.#mask;
    this.#positions[last] = position;
    this.#firsts[next] = Math.imul(this.#firsts[last] ?? 0, FIRST_BASE) + code;
    this.#seconds[next] = Math.imul(this.#seconds[last] ?? 0, SECOND_BASE) + code;
  }

  first(width: Width): number {
    return this.#cut(this.#firsts, width.length, width.first);
  }

  second(width: Width): number {
    return this.#cut(this.#seconds, width.length, width.second);
  }

  /** Where in the text a stretch of this width began. */
  start(width: Width): number {
    return this.#positions[(this.count - width.length) & this.#mask] ?? 0;
  }

  #cut(hashes: Int32Array, length: number, factor: number): number {
    const before = hashes[(this.count - length) & this.#mask] ?? 0;
    return ((hashes[this.count & this.#mask] ?? 0) - Math.imul(before, factor)) | 0;
  }
}
