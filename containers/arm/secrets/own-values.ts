import { unescape as percentDecoded } from 'node:querystring';
import { SHORTEST_TELLING_VALUE } from '../../../lib/domain/secrets/schema.ts';
import { Needles } from './needles.ts';
import { newText } from './new-text.ts';
import { looksRandom } from './randomness.ts';
import { withoutBlanks } from './rolling-hash.ts';
import { encodedSpellings, LARGE_VALUE_CHARACTERS, plainSpellings } from './spellings.ts';

/** One word, such as "development", or a number that could be a port, a date or an account. */
const COMMON_VALUE = /^([a-z]{1,15}|[-+]?[\d.]{1,19})$/;
/** Twenty characters are about the least that a generated key has. */
const TOKEN = /[\w+/.-]{20}[\w+/.-]*/g;
const PASSWORD_IN_URL = /:\/\/[^\s:/@]*:([^\s/]+)@/g;
/** A generated host name looks random, and is no secret. */
const HOST_IN_URL = /(?:\/\/|@)[a-z\d-]+\.[a-z\d.-]+(?=[:/?"'\s]|$)\/?/g;
/** As between the lines of a key inside JSON. */
const ESCAPED_LINE_BREAK = /\\[nr]/g;
/** How every OpenSSH private key begins. */
const SHARED_BY_ALL_KEYS = /^b3BlbnNzaC1rZXktdjE/;
/** Large enough that reading the overlap twice costs little. */
const WINDOW_BYTES = 1024 * 1024;

export interface NamedValue {
  key: string;
  value: string;
}

export interface OwnMatch {
  start: number;
  end: number;
  /** A secret's value or a telling part of it: the same object at each match. */
  part: NamedValue;
}

/** Recognises a job's secrets. Only whole spellings count, as a match stops the job's work. */
export class OwnValues {
  readonly #needles = new Needles<NamedValue>();

  constructor(secrets: NamedValue[]) {
    for (const { key, value } of secrets) {
      for (const text of tellingParts(value)) {
        const part = { key, value: text };
        const isEncoded = text === value || value.length <= LARGE_VALUE_CHARACTERS;
        const spellings = [...plainSpellings(text), ...(isEncoded ? encodedSpellings(text) : [])];
        for (const spelling of new Set(spellings)) this.#needles.add(spelling, part);
      }
    }
  }

  /** Whether no secret is telling enough to look for. */
  get isEmpty(): boolean {
    return this.#needles.longest === 0;
  }

  /** How far windows on a text have to overlap: the longest spelling, with room for blanks. */
  get reach(): number {
    return 4 * this.#needles.longest;
  }

  find(text: string): OwnMatch[] {
    const matches: OwnMatch[] = [];
    const ends = new Map<NamedValue, number>();
    this.#needles.find(text, (start, end, part) => {
      if (start < (ends.get(part) ?? 0)) return;
      ends.set(part, end);
      matches.push({ start, end, part });
    });
    return matches;
  }

  /** Reads the output of `git log -p --text` to its end. A match has to touch what a commit adds. */
  async isInStream(source: AsyncIterable<Buffer>): Promise<boolean> {
    let isFound = false;
    for await (const { text, addsAnyOf } of newText(source, WINDOW_BYTES, this.reach)) {
      isFound ||= this.find(text).some(({ start, end }) => addsAnyOf(start, end));
    }
    return isFound;
  }

  async partsIn(source: AsyncIterable<Buffer>): Promise<Set<NamedValue>> {
    const parts = new Set<NamedValue>();
    const search = (text: string): void =>
      this.#needles.find(text, (_start, _end, part) => parts.add(part));
    let window = '';
    for await (const chunk of source) {
      window += chunk.toString('latin1');
      if (window.length < WINDOW_BYTES + this.reach) continue;
      search(window);
      window = window.slice(window.length - this.reach);
    }
    search(window);
    return parts;
  }
}

function tellingParts(value: string): string[] {
  const inside = value.replace(ESCAPED_LINE_BREAK, ' ').replace(HOST_IN_URL, ' ');
  const tokens = (inside.match(TOKEN) ?? []).filter(
    (token) => looksRandom(token) && !SHARED_BY_ALL_KEYS.test(token),
  );
  const passwords = [...value.matchAll(PASSWORD_IN_URL)].flatMap(([, password = '']) => [
    password,
    percentDecoded(password),
  ]);
  return [...new Set([value, ...tokens, ...passwords])].filter(
    (part) =>
      withoutBlanks(part).length >= SHORTEST_TELLING_VALUE && !COMMON_VALUE.test(part.trim()),
  );
}
