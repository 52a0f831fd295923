import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  LineCounter,
  parseDocument,
  YAMLError,
} from 'yaml';
import type { z } from 'zod';
import { CannotRun } from '../errors.ts';
import { decodeFile } from './decode.ts';
import { TOO_DEEP, YamlContent } from './yaml-content.ts';

type Cause = [offset: number, problem: string];

/** What pasting leaves in a file. The parser trips over these, and blames something else. */
const PASTED = [
  { pattern: /^```/m, cause: 'a Markdown code fence is not YAML; remove it' },
  {
    pattern: /^[ \w-]*:?\u00a0/m,
    cause: 'a no-break space stands where a plain one must; put one there',
  },
];

const NUL = 'holds a NUL; save the file as UTF-8';

/** In place of the parser's own words, which may quote the value. */
const QUOTE_IT = 'put a value with punctuation in single quotes';

interface Reading {
  holdsSecrets?: boolean;
  /** A number that would print otherwise, as 1.10 or 007 would, is read as text. */
  keepsSpelling?: boolean;
}

export interface YamlFile {
  /** Null if there are errors. */
  content: unknown;
  errors: { line: number; problem: string }[];
  /** The values that have lost their start, since YAML takes it for a tag. */
  tags: { line: number; tag: string }[];
  lineOf(path: PropertyKey[]): number;
}

/** The parser ends no line at a lone CR: a first comment would take the whole file with it. */
export function yamlText(bytes: Buffer): string {
  return decodeFile(bytes).text.replace(/\r\n?/g, '\n');
}

export function openYaml(
  text: string,
  { holdsSecrets = false, keepsSpelling = false }: Reading,
): YamlFile {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    merge: true,
    // A secret is text as it is written: 007 is a password, not the number 7.
    schema: holdsSecrets ? 'failsafe' : 'core',
    resolveKnownTags: false,
    uniqueKeys: false,
  });
  const lineAt = (offset: number): number => lineCounter.linePos(offset).line;
  const lineOf = (path: PropertyKey[]): number => lineAt(offsetOf(document, path));
  const broken = (causes: Cause[]): YamlFile => {
    const errors = causes.map(([offset, problem]) => ({ line: lineAt(offset), problem }));
    return { content: null, errors, tags: [], lineOf };
  };
  const explained = (errors: YAMLError[]): YamlFile =>
    broken(errors.map((error) => causeOf(error, holdsSecrets)));

  if (text.includes('\0')) return broken([[text.indexOf('\0'), NUL]]);
  // The parser only warns of a value that starts with `!`, and drops it.
  const [syntaxError] = [...document.errors, ...(holdsSecrets ? document.warnings : [])];
  // Those that follow the first are mostly its echoes.
  if (syntaxError) return broken([pastedIn(text) ?? causeOf(syntaxError, holdsSecrets)]);

  const reader = new YamlContent(keepsSpelling);
  try {
    const content = reader.read(document.contents);
    if (reader.duplicates.length > 0) return explained(reader.duplicates);
    const tags = reader.tagged.map(({ range, tag = '!' }) => ({ line: lineAt(range[0]), tag }));
    return { content, errors: [], tags, lineOf };
  } catch (error) {
    if (error instanceof YAMLError) return explained([error]);
    throw error;
  }
}

/** Reads a user's YAML file. Throws `CannotRun`, with the line and the cause, if it is no use. */
export function readYaml<Content>(
  name: string,
  bytes: Buffer,
  schema: z.ZodType<Content>,
  { holdsSecrets = false } = {},
): Content {
  const { content, errors, lineOf } = openYaml(yamlText(bytes), { holdsSecrets });
  const broken = (line: number, problem: string): CannotRun =>
    new CannotRun(`${name}, line ${line}: ${problem}.`);
  if (errors[0]) throw broken(errors[0].line, errors[0].problem);

  const parsed = schema.safeParse(content ?? {});
  if (parsed.success) return parsed.data;
  const [issue] = parsed.error.issues;
  const unknownKeys = issue?.code === 'unrecognized_keys' ? issue.keys.slice(0, 1) : [];
  const path = [...(issue?.path ?? []), ...unknownKeys];
  const problem = unknownKeys.length > 0 ? 'is not a known setting' : issue?.message;
  // With a slip in its line, a value is read as part of the key.
  if (holdsSecrets && issue?.code === 'invalid_key')
    throw broken(lineOf(path), 'it is not of the form KEY: value');
  if (holdsSecrets) throw broken(lineOf(path), String(issue?.message));
  throw broken(lineOf(path), `${path.join('.') || 'the top level'}: ${problem}`);
}

function pastedIn(text: string): Cause | undefined {
  const causes = PASTED.map(({ pattern, cause }): Cause => [text.search(pattern), cause]);
  return causes.find(([offset]) => offset >= 0);
}

function causeOf({ code, pos: [offset], message }: YAMLError, holdsSecrets: boolean): Cause {
  if (code === 'MULTIPLE_DOCS') return [offset, 'a second document starts; keep one'];
  if (message.includes('call stack')) return [offset, TOO_DEEP];
  if (code === 'TAB_AS_INDENT') return [offset, `${message}; indent with spaces`];
  if (!holdsSecrets) return [offset, message];
  const cause =
    code === 'BAD_ALIAS'
      ? 'a value that starts with * is an alias'
      : code.toLowerCase().replaceAll('_', ' ');
  return [offset, `${cause}; ${QUOTE_IT}`];
}

/** Where the path's last key or entry is or, if an alias brought it in, the nearest above it. */
function offsetOf(document: Document, path: PropertyKey[]): number {
  if (path.length === 0) return 0;
  const above = path.slice(0, -1);
  const parent = document.getIn(above, true);
  const keys = isMap(parent) ? parent.items.map(({ key }) => key) : [];
  const key = isSeq(parent)
    ? parent.get(path.at(-1), true)
    : keys.find((one) => isScalar(one) && one.source === path.at(-1));
  return isNode(key) && key.range ? key.range[0] : offsetOf(document, above);
}
