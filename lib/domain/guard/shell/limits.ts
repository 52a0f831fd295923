import { countHoles } from './holes.ts';

/** Levels of the syntax tree, and wrappers. A hand-written script stays under a quarter of this. */
export const DEEPEST_NESTING = 200;
/** Nodes visited, with loops and functions unrolled. A script of 1 MB takes about 100,000. */
const MOST_STEPS = 500_000;
/** Characters that words, pipes and nested scripts come to. `x=$x$x` doubles them at each step. */
const MOST_CHARACTERS = 48 * 1024 * 1024;
/** The rules trace each hole to its origin, which costs about as much as this many characters. */
const HOLE_WEIGHT = 32;
/** What one word's braces may become. Ranges count as two. */
export const MOST_BRACE_WORDS = 4096;
/** Linux's PATH_MAX. */
export const LONGEST_PATH = 4096;

/** The command can't be read within the limits. The message ends the sentence "It …". */
export class TooComplex extends Error {}

/** Bounds the work on one command, whatever its loops and variables multiply to. */
export class Budget {
  #steps = 0;
  #characters = 0;

  step(depth: number, steps = 1): void {
    if (depth > DEEPEST_NESTING) throw new TooComplex('is nested too deeply');
    this.#steps += steps;
    if (this.#steps > MOST_STEPS) throw new TooComplex('has too many steps');
  }

  charge(text: string): string {
    this.#characters += text.length + HOLE_WEIGHT * countHoles(text);
    if (this.#characters > MOST_CHARACTERS) throw new TooComplex('expands to too much text');
    return text;
  }
}
