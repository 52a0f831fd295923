import type { Assignment, HereDoc, ProcessSubstitutionPart, Word, WordPart } from 'unbash';
import { expandBraces, markBraces } from './braces.ts';
import { assign, type Frame, inSubshell } from './frame.ts';
import { UNKNOWN } from './holes.ts';
import { expandParameter, valuesOf } from './parameters.ts';

/** Marks where one word becomes two. */
const BREAK = '\ufdd2';
const TILDE = /^(\w+=)?~([\w.+-]*)(?=\/|$)/;

type Quoting = 'bare' | 'quoted' | 'unsplit';

/** The arguments that a word becomes. Globs are left as they are. */
export function fieldsOf(word: Word, frame: Frame): string[] {
  const fields = expandBraces(expand(word, frame, 'bare'), frame.budget).flatMap((text) =>
    text.split(BREAK),
  );
  frame.budget.step(frame.depth, fields.length - 1);
  const keepsEmpty = fields.length === 1 && /^["']/.test(word.text) && !word.text.includes('@');
  return keepsEmpty ? fields : fields.filter((field) => field !== '');
}

/** A word where the shell does not split it. */
export function textOf(word: Word, frame: Frame): string {
  return expand(word, frame, 'unsplit');
}

export function textOfHereDoc({ body, delimiter }: HereDoc, frame: Frame): string {
  if (delimiter?.quoted) return frame.budget.charge(body.text);
  if (body.parts) return expandParts(body.parts, frame, 'unsplit');
  return frame.budget.charge(body.text).replace(/\\\n|\\([$`\\])/g, '$1');
}

/** Carries an assignment out in the scope of `target`, and returns it as `name=value`. */
export function applyAssignment(assignment: Assignment, frame: Frame, target = frame): string {
  const { name, value, append, index } = assignment;
  const before = append || index ? valuesOf(name, frame) : [];
  frame.budget.step(frame.depth, before.length >> 6);
  if (index) textOf(index, frame);
  const values =
    value.type === 'ArrayValue'
      ? [...before, ...value.elements.flatMap((element) => fieldsOf(element, frame))]
      : index
        ? [...before, textOf(value, frame)]
        : [(before[0] ?? '') + textOf(value, frame)];
  assign(target, name, values);
  return `${name}=${values[0] ?? ''}`;
}

function expand(word: Word, frame: Frame, quoting: Quoting): string {
  const text = word.parts
    ? expandParts(word.parts, frame, quoting)
    : frame.budget.charge(word.value);
  const [tilde, prefix = '', user = ''] = TILDE.exec(word.text) ?? [];
  return tilde ? prefix + homeOf(user, frame) + text.slice(tilde.length) : text;
}

function homeOf(user: string, frame: Frame): string {
  const variable = new Map([
    ['', 'HOME'],
    ['+', 'PWD'],
    ['-', 'OLDPWD'],
  ]).get(user);
  if (variable) return frame.scope.get(variable)?.[0] ?? UNKNOWN;
  return user === 'root' ? '/root' : `/home/${user}`;
}

function expandParts(parts: readonly WordPart[], frame: Frame, quoting: Quoting): string {
  const inner = { ...frame, depth: frame.depth + 1 };
  frame.budget.step(inner.depth, 0);
  return parts.map((part) => frame.budget.charge(expandPart(part, inner, quoting))).join('');
}

function expandPart(part: WordPart, frame: Frame, quoting: Quoting): string {
  switch (part.type) {
    case 'Literal':
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      return part.value;
    case 'DoubleQuoted':
    case 'LocaleString':
      return expandParts(part.parts, frame, quoting === 'bare' ? 'quoted' : quoting);
    case 'SimpleExpansion': {
      const name = part.text.slice(1);
      const values = valuesOf(name, frame);
      if (name === '*') return joined([values.join(' ')], quoting);
      return joined(name === '@' ? values : values.slice(0, 1), quoting);
    }
    case 'ParameterExpansion':
      return joined(
        expandParameter(part, frame, (word) => textOf(word, frame)),
        quoting,
      );
    case 'CommandExpansion': {
      const inner: Frame = { ...inSubshell(frame), outputTo: 'command' };
      return joined([part.script ? frame.walk(part.script, inner).trimEnd() : UNKNOWN], quoting);
    }
    case 'ProcessSubstitution':
      return substituteProcess(part, frame);
    case 'BraceExpansion': {
      if (quoting !== 'bare') break;
      const mark = (source: string): string => markBraces(source, homeOf('', frame));
      const inside = part.parts?.map((one) =>
        one.type === 'Literal' ? mark(one.text) : expandPart(one, frame, quoting),
      );
      return inside ? mark('{') + inside.join('') + mark('}') : mark(part.text);
    }
  }
  frame.walk(part, frame);
  return part.type === 'ArithmeticExpansion' ? UNKNOWN : part.text;
}

function joined(values: string[], quoting: Quoting): string {
  if (quoting === 'unsplit') return values.join(' ');
  return quoting === 'quoted' ? values.join(BREAK) : values.join(' ').replace(/[ \t\n]+/g, BREAK);
}

function substituteProcess({ script, operator }: ProcessSubstitutionPart, frame: Frame): string {
  const inner: Frame =
    operator === '<' ? { ...frame, outputTo: 'command' } : { ...frame, input: UNKNOWN };
  const output = script ? frame.walk(script, inSubshell(inner)) : UNKNOWN;
  // Above the descriptors that a command is likely to name itself.
  const path = `/dev/fd/${100 + frame.reading.files.size}`;
  frame.reading.files.set(path, output);
  return path;
}
