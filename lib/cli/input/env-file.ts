import { parse } from 'dotenv';
import { describeIssues } from '../../domain/input/issues.ts';
import { ALL_PRIVATE_RANGES } from '../../domain/network/addresses.ts';
import { secretProblem } from '../../domain/secrets/rules.ts';
import { MOST_SECRETS, SetSecret } from '../../domain/secrets/schema.ts';
import { UsageError } from '../errors.ts';
import { readStandardInput, readTextFile } from './read-text.ts';

const BLANK_OR_COMMENT = /^\s*(#|$)/;
const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)(?:\s*=|:\s)(.*)$/s;
const QUOTES = ['"', "'", '`'];
const TYPOGRAPHIC_QUOTE = /^[‘’“”„]/;
const PEM_START = /^-----BEGIN [A-Z0-9 ]+-----\s*$/;
const PEM_END = /^\s*-----END [A-Z0-9 ]+-----\s*$/;
/** A comment starts at a `#` that follows a blank, as in a shell. */
const COMMENT = /(?<=\s)#.*$/s;
/** The last line of base64 that was wrapped. A key's name seldom has a small letter. */
const BASE64_END = /^(?=.*[a-z])(?:[A-Za-z\d]{4})*[A-Za-z\d]{2}[A-Za-z\d=]=$/;
const ENDS_IN_BASE64 = /=(?:[A-Za-z\d+/]{4}){4,}$/;
/** What only the deployment can refuse, it refuses when it is sent. */
const ANYWHERE = { allowPlainHttp: true, privateRanges: ALL_PRIVATE_RANGES };

export interface EnvFile {
  secrets: SetSecret[];
  /** Keys without a value, as a template has them. They are not set. */
  empty: string[];
}

/**
 * Values are read as dotenv reads them, but for two things that would show only much later: dotenv
 * skips a line that it can't read, and cuts a bare value such as `pass#word` short.
 */
export async function readEnvFile(
  name: string,
  file: string,
  { verbatim = false } = {},
): Promise<EnvFile> {
  const text = await (file === '-' ? readStandardInput(name) : readTextFile(name, file));
  const lines = text.split(/\r\n|\r|\n/);
  const entries = new Map<string, SetSecret | null>();
  for (let index = 0; index < lines.length; index++) {
    const line = lines[index] ?? '';
    if (BLANK_OR_COMMENT.test(line)) continue;
    const place = `${name}: ${file === '-' ? 'standard input' : file}, line ${index + 1}`;
    const [, key, rest = ''] = ASSIGNMENT.exec(line) ?? [];
    // The padded end of wrapped base64 looks like an assignment, and must not become a key's name.
    const isWrapped = BASE64_END.test(line) && ENDS_IN_BASE64.test(lines[index - 1] ?? '');
    if (key === undefined || isWrapped || (rest === '=' && !verbatim))
      throw refusal(place, 'it is not of the form KEY=value');

    const later = (): string[] => lines.slice(index + 1);
    const { value, lineCount } = verbatim
      ? { value: rest, lineCount: 1 }
      : readValue(rest, later, place);
    entries.set(key, value === '' ? null : secretOf(key, value, place));
    if (entries.size > MOST_SECRETS)
      throw refusal(place, `a scope may have ${MOST_SECRETS} secrets`);
    index += lineCount - 1;
  }
  return {
    secrets: [...entries.values()].filter((secret) => secret !== null),
    empty: [...entries.keys()].filter((key) => entries.get(key) === null),
  };
}

function readValue(
  rest: string,
  later: () => string[],
  place: string,
): { value: string; lineCount: number } {
  const start = rest.trimStart();
  if (TYPOGRAPHIC_QUOTE.test(start)) throw refusal(place, 'use straight quotes, or none');
  if (PEM_START.test(start)) {
    const lines = [start.trimEnd(), ...later()];
    const lineCount = lines.findIndex((line, index) => index > 0 && line.includes('-----')) + 1;
    if (!PEM_END.test(lines[lineCount - 1] ?? ''))
      throw refusal(place, 'the key has no -----END line');
    return { value: lines.slice(0, lineCount).join('\n'), lineCount };
  }
  const quote = QUOTES.find((mark) => start.startsWith(mark));
  if (!quote) return { value: rest.replace(COMMENT, '').trim(), lineCount: 1 };

  const lines = [start.slice(1), ...later()];
  const lineCount = linesUntilClosed(quote, lines);
  if (lineCount > 1 && /\\"\s*$/.test(start) && lines.slice(1, lineCount).some(standsAlone))
    throw refusal(place, 'it is unclear where the value ends; put it in single quotes');
  if (lineCount === 0) throw refusal(place, `the value does not end with its opening ${quote}`);
  const written = quote + lines.slice(0, lineCount).join('\n');
  return { value: parse(`VALUE=${written}`).VALUE ?? '', lineCount };
}

function standsAlone(line: string): boolean {
  return ASSIGNMENT.test(line) || line.trimStart().startsWith('#');
}

/** 0 if the quote stays open. A forgotten one must not swallow the assignments that follow. */
function linesUntilClosed(quote: string, lines: string[]): number {
  const endsValue = new RegExp(`${quote}\\s*(#.*)?$`);
  const unescaped = new RegExp(`(?<!\\\\)${quote}`);
  const [first = ''] = lines;
  // A Windows path may end in a backslash, and a value of several lines in an escaped quote.
  if (endsValue.test(first) && (quote !== '"' || unescaped.test(first) || !continues(lines)))
    return 1;
  const last = lines.findIndex((line) => unescaped.test(line));
  const closing = lines[last] ?? '';
  return closing.search(endsValue) === closing.search(unescaped) ? last + 1 : 0;
}

/** Whether the next double quote that is not escaped ends a line that is no assignment. */
function continues([, ...later]: string[]): boolean {
  const closing = later.find((line) => /(?<!\\)"/.test(line));
  return (
    closing !== undefined &&
    /^(?:[^"\\]|\\.)*"\s*$/.test(closing) &&
    !/^\s*\w+=\s*"\s*$/.test(closing)
  );
}

function secretOf(key: string, value: string, place: string): SetSecret {
  const parsed = SetSecret.safeParse({ key, value });
  if (!parsed.success) throw refusal(place, describeIssues(parsed.error));
  const problem = secretProblem(parsed.data, ANYWHERE);
  if (problem) throw refusal(place, problem);
  return parsed.data;
}

function refusal(place: string, problem: string): UsageError {
  return new UsageError(`${place}: ${problem.replace(/\.$/, '')}. Nothing was set.`);
}
