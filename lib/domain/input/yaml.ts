import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  type YAMLError,
} from 'yaml';
import type { z } from 'zod';
import { CannotRun, messageOf } from '../errors.ts';
import { decodeFile } from './decode.ts';

/** What pasting leaves in a file. The parser trips over these, and blames something else. */
const PASTED = [
  { pattern: /^```/m, cause: 'a Markdown code fence is not YAML; remove it' },
  { pattern: /(?<=^[ \w-]*:?)\u00a0/m, cause: 'a no-break space stands where a plain one must' },
];

/** In place of the parser's own words, which may quote the value. */
const QUOTE_IT = 'put a value with punctuation in single quotes';

/** Reads a user's YAML file. Throws `CannotRun`, with the line and the cause, if it is no use. */
export function readYaml<Content>(
  name: string,
  bytes: Buffer,
  schema: z.ZodType<Content>,
  { holdsSecrets = false } = {},
): Content {
  // The parser ends no line at a lone CR: a first comment would take the whole file with it.
  const text = decodeFile(bytes).text.replace(/\r\n?/g, '\n');
  const lineCounter = new LineCounter();
  // A secret is text as it is written: 007 is a password, not the number 7.
  const scalars = holdsSecrets ? 'failsafe' : 'core';
  const options = { lineCounter, prettyErrors: false, merge: true, schema: scalars };
  const document = parseDocument(text, options);
  const broken = (offset: number, problem: string): CannotRun =>
    new CannotRun(`${name}, line ${lineCounter.linePos(offset).line}: ${problem}.`);

  if (text.includes('\0')) throw broken(text.indexOf('\0'), 'holds a NUL; save the file as UTF-8');
  // The parser only warns of a value that starts with `!`, and drops it.
  const [syntaxError] = [...document.errors, ...(holdsSecrets ? document.warnings : [])];
  if (syntaxError) throw broken(...causeOf(syntaxError, text, holdsSecrets));

  const parsed = schema.safeParse(contentOf(name, document, holdsSecrets) ?? {});
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const unknownKeys = issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  const path = [...(issue?.path ?? []), ...unknownKeys];
  const problem = unknownKeys.length > 0 ? 'is not a known setting' : issue?.message;
  // With a slip in its line, a value is read as part of the key.
  if (holdsSecrets && issue?.code === 'invalid_key')
    throw broken(offsetOf(document, path), 'it is not of the form KEY: value');
  if (holdsSecrets) throw broken(offsetOf(document, path), String(issue?.message));
  throw broken(offsetOf(document, path), `${path.join('.') || 'the top level'}: ${problem}`);
}

function causeOf(
  error: YAMLError,
  text: string,
  holdsSecrets: boolean,
): [offset: number, problem: string] {
  for (const { pattern, cause } of PASTED) {
    const offset = text.search(pattern);
    if (offset >= 0) return [offset, cause];
  }
  if (error.code === 'MULTIPLE_DOCS') return [error.pos[0], 'a second document starts; keep one'];
  if (!holdsSecrets || error.code === 'TAB_AS_INDENT') return [error.pos[0], error.message];
  return [error.pos[0], `${error.code.toLowerCase().replaceAll('_', ' ')}; ${QUOTE_IT}`];
}

/** An alias that is unknown, or that expands without bound, shows only here. */
function contentOf(name: string, document: Document, holdsSecrets: boolean): unknown {
  try {
    return document.toJS();
  } catch (error) {
    const cause = holdsSecrets
      ? `a value that starts with * is an alias; ${QUOTE_IT}`
      : messageOf(error);
    throw new CannotRun(`${name}: ${cause}.`);
  }
}

/** Where the path's last key or entry is or, if an alias brought it in, the nearest above it. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  if (path.length === 0) return 0;
  const above = path.slice(0, -1);
  const parent = document.getIn(above, true);
  const keys = isMap(parent) ? parent.items.map(({ key }) => key) : [];
  const key = isSeq(parent)
    ? parent.get(path.at(-1), true)
    : keys.find((one) => isScalar(one) && one.value === path.at(-1));
  return isNode(key) && key.range ? key.range[0] : offsetOf(document, above);
}
