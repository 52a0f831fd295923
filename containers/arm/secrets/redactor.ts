import { FRAGMENT, Fragments } from './fragments.ts';
import { Needles } from './needles.ts';
import { isBlank, withoutBlanks } from './rolling-hash.ts';
import { encodedSpellings, LARGE_VALUE_CHARACTERS, plainSpellings } from './spellings.ts';

const REDACTED = '[redacted]';

interface Span {
  start: number;
  end: number;
}

/** Takes secrets' values out of text: whole or in part, as written or encoded. */
export class Redactor {
  readonly #values = new Set<string>();
  readonly #wholes = new Needles<null>();
  readonly #fragments = new Fragments();

  get isEmpty(): boolean {
    return this.#wholes.longest === 0;
  }

  add(values: string[]): void {
    // No match reaches across a marker, so neither may a value.
    for (const value of values.flatMap((whole) => whole.split(REDACTED))) {
      if (this.#values.has(value)) continue;
      this.#values.add(value);
      this.#index(plainSpellings(value), 1);
      const isLarge = value.length > LARGE_VALUE_CHARACTERS;
      this.#index(encodedSpellings(value), isLarge ? FRAGMENT.length : 1);
    }
  }

  redact(text: string): string {
    return this.isEmpty ? text : withMarkers(text, this.#spansIn(text));
  }

  /** The texts follow one another, so a value that is spread over several goes from each. */
  redactParts(texts: string[]): string[] {
    if (this.isEmpty) return texts;
    const spans = this.#spansIn(texts.join('\n'));
    let next = 0;
    let offset = 0;
    return texts.map((text) => {
      const end = offset + text.length;
      const within: Span[] = [];
      for (let span = spans[next]; span && span.start < end; span = spans[++next]) {
        within.push(clipped(text, span.start - offset, span.end - offset));
        if (span.end > end) break;
      }
      offset = end + 1;
      return withMarkers(text, within);
    });
  }

  #index(spellings: string[], stride: number): void {
    for (const spelling of new Set(spellings.map(withoutBlanks))) {
      this.#wholes.add(spelling, null);
      this.#fragments.add(spelling, stride);
    }
  }

  /** In order and apart. Markers are not searched, so redacting again changes nothing. */
  #spansIn(text: string): Span[] {
    const spans: Span[] = [];
    let offset = 0;
    const mark = (start: number, end: number): void => {
      const span = { start: offset + start, end: offset + end };
      if (splitsPair(text, span.start)) span.start--;
      if (splitsPair(text, span.end)) span.end++;
      for (let last = spans.at(-1); last && last.end >= span.start; last = spans.at(-1)) {
        span.start = Math.min(span.start, last.start);
        spans.pop();
      }
      spans.push(span);
    };
    for (const stretch of text.split(REDACTED)) {
      this.#wholes.find(stretch, mark, (hash, end) => {
        if (this.#fragments.endAt(hash)) mark(hash.start(FRAGMENT), end);
      });
      offset += stretch.length + REDACTED.length;
    }
    return spans;
  }
}

function splitsPair(text: string, at: number): boolean {
  return (text.codePointAt(at - 1) ?? 0) > 0xffff;
}

/** The share of a span that lies in this text, less the indentation and line ending around it. */
function clipped(text: string, from: number, to: number): Span {
  let start = Math.max(from, 0);
  let end = Math.min(to, text.length);
  while (start < end && isBlank(text.charCodeAt(start))) start++;
  while (start < end && isBlank(text.charCodeAt(end - 1))) end--;
  return { start, end };
}

function withMarkers(text: string, spans: Span[]): string {
  const kept: string[] = [];
  let from = 0;
  for (const { start, end } of spans) {
    if (start === end) continue;
    kept.push(text.slice(from, start));
    from = end;
  }
  kept.push(text.slice(from));
  return kept.join(REDACTED);
}
