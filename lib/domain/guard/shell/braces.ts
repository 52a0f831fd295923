/** Brace expansion. Braces and commas that count are marked, to tell them from quoted ones. */
import type { Budget } from './limits.ts';
import { MOST_BRACE_WORDS, TooComplex } from './limits.ts';

const MARKS: Record<string, string> = { '{': '\ufdd3', ',': '\ufdd4', '}': '\ufdd5' };
const INNERMOST = /\ufdd3([^\ufdd3\ufdd5]*)\ufdd5/;
const RANGE = /^(-?\d+|[a-z])\.\.(-?\d+|[a-z])(?:\.\.-?\d+)?$/i;

/** Takes unquoted source text, and removes its backslashes too. */
export function markBraces(source: string, home: string): string {
  return source.replace(
    /\\(.)|[{,}]|(?<=^|[{,])~(?=[/,}])/gs,
    (found, escaped: string | undefined) => escaped ?? MARKS[found] ?? home,
  );
}

export function expandBraces(marked: string, budget: Budget): string[] {
  if (!/[\ufdd3-\ufdd5]/.test(marked)) return [marked];
  const words: string[] = [];
  const open = [marked];
  for (let text = open.pop(); text !== undefined; text = open.pop()) {
    const found = INNERMOST.exec(budget.charge(text));
    if (!found) {
      words.push(unmarked(text));
      continue;
    }
    const [before, after] = [text.slice(0, found.index), text.slice(found.index + found[0].length)];
    for (const choice of choicesIn(found[1] ?? '').reverse()) open.push(before + choice + after);
    if (words.length + open.length > MOST_BRACE_WORDS) {
      throw new TooComplex('has braces that expand to too many words');
    }
  }
  return [...new Set(words)];
}

/** The two ends of a range stand for all of it: no rule tells the members apart. */
function choicesIn(inside: string): string[] {
  if (inside.includes('\ufdd4')) return inside.split('\ufdd4');
  return RANGE.exec(inside)?.slice(1) ?? [`{${inside}}`];
}

function unmarked(text: string): string {
  return text.replaceAll('\ufdd3', '{').replaceAll('\ufdd4', ',').replaceAll('\ufdd5', '}');
}
