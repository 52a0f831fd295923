/** Zod's issues, in words for whoever edits the file. */
import type { z } from 'zod';
import { isMapping } from '../input/yaml-content.ts';
import type { Path } from './findings.ts';
import { lookalike } from './lookalike.ts';

type Issue = z.core.$ZodIssue;

export interface Problem {
  path: Path;
  message: string;
  remedy: string;
}

const CHANGE_IT = 'Change the value to fit.';

const TYPES: Record<string, [name: string, remedy: string]> = {
  object: ['a map', 'Write its fields as indented `key: value` lines.'],
  record: ['a map', 'Write its entries as indented `name: value` lines.'],
  array: ['a list', 'Start each entry with `- `.'],
  string: ['text', 'Write one value, in quotes if it has punctuation.'],
  number: ['a number', 'Write it in digits.'],
  boolean: ['true or false', 'Write one of the two.'],
};

/** Unknown keys are left to `checkFields`, which knows the names that they may stand for. */
export function problemsIn(schema: z.ZodType, value: unknown, path: Path): Problem[] {
  const issues = schema.safeParse(value, { reportInput: true }).error?.issues ?? [];
  return issues.flatMap((issue) => explain(issue, path));
}

function explain(issue: Issue, above: Path): Problem[] {
  const path = [...above, ...issue.path];
  if (issue.code === 'unrecognized_keys') return [];
  if (issue.code === 'invalid_key') {
    return issue.issues.map(({ message }) => ({ path, ...withRemedy(message, 'Rename it.') }));
  }
  const isMissing = issue.code !== 'custom' && issue.input === undefined;
  if (isMissing) return [{ path, message: 'is required', remedy: 'Add it.' }];
  const meant = issue.code === 'invalid_union' && issue.errors.find((one) => !isOtherForm(one));
  if (meant) return meant.flatMap((inner) => explain(inner, path));
  return [{ path, ...inWords(issue) }];
}

/** Whether a union's option wants another kind of value altogether. */
function isOtherForm([first]: Issue[]): boolean {
  if (!first || first.path.length > 0) return false;
  if (first.code === 'invalid_union') return first.errors.every(isOtherForm);
  if (first.code === 'invalid_value') return typeof first.input !== 'string';
  return first.code === 'invalid_type';
}

function inWords(issue: Issue): Omit<Problem, 'path'> {
  const isOurs = !/^Invalid /.test(issue.message);
  if (issue.code === 'invalid_value') {
    const values = issue.values.map(String);
    const message = isOurs ? issue.message : `must be one of ${values.join(', ')}`;
    const meant = lookalike(String(issue.input), values);
    return withRemedy(message, meant ? `Did you mean ${meant}?` : CHANGE_IT);
  }
  // A rule that speaks of letters means those of ASCII.
  if (issue.code === 'invalid_format' && /\P{ASCII}/u.test(String(issue.input))) {
    return withRemedy(issue.message, 'Write it in ASCII.');
  }
  const expected = isOurs ? [] : [...new Set(expectedBy(issue))];
  const [first] = expected;
  if (!first) return withRemedy(issue.message, CHANGE_IT);
  const names = new Set(expected.map(([name]) => name));
  // Text may be written as either of these.
  if (names.has('text')) for (const name of ['a number', 'true or false']) names.delete(name);
  return {
    message: `must be ${[...names].join(' or ')}, not ${kindOf(issue.input)}`,
    remedy: first[1],
  };
}

function expectedBy(issue: Issue): [string, string][] {
  if (issue.code === 'invalid_union') return issue.errors.flat().flatMap(expectedBy);
  const type = issue.code === 'invalid_type' && TYPES[issue.expected];
  return type ? [type] : [];
}

function kindOf(value: unknown): string {
  if (value === null) return 'empty';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'boolean') return String(value);
  return isMapping(value) ? 'a map' : (TYPES[typeof value]?.[0] ?? typeof value);
}

/** A rule may carry its own remedy, as an order after a semicolon. */
export function withRemedy(rule: string, otherwise: string): Omit<Problem, 'path'> {
  const order = /; ((?:choose|flatten|give|if|indent|keep|put|remove|save|use|write)\b.*)$/s;
  const [whole = '', remedy] = order.exec(rule) ?? [];
  if (!remedy) return { message: rule.replace(/\.$/, ''), remedy: otherwise };
  return {
    message: rule.slice(0, -whole.length),
    remedy: `${remedy.charAt(0).toUpperCase()}${remedy.slice(1)}.`,
  };
}
