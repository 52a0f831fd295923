import type { ParameterDefaultOperation, ParameterExpansionPart, Word } from 'unbash';
import { assign, type Frame } from './frame.ts';
import { blurred, hasHole, UNKNOWN, variableHole } from './holes.ts';

const NAME = /^[A-Za-z_]\w*$/;

/** What `$name` stands for: several texts for `$@` and for an array. */
export function valuesOf(name: string, frame: Frame): string[] {
  const mayBeEmpty = !frame.scope.refusesUnset;
  if (name === 'IFS') return [' '];
  const values = knownValues(name, frame);
  return values ?? [NAME.test(name) ? variableHole(name, { mayBeEmpty }) : UNKNOWN];
}

/** What `${…}` stands for. */
export function expandParameter(
  part: ParameterExpansionPart,
  frame: Frame,
  textOf: (word: Word) => string,
): string[] {
  const { operation, prefix } = part;
  const index = part.index && textOf(part.index);
  const name = prefix === '!' ? (valuesOf(part.parameter, frame)[0] ?? '') : part.parameter;
  const values = elements(valuesOf(name, frame), name, index);
  if (operation?.type === 'Default') {
    return withDefault(name, values, operation.operator, textOf(operation.operand), frame);
  }
  if (operation?.type === 'Remove') {
    const affix = textOf(operation.operand);
    return values.map((value) => trimmed(value, affix, operation.operator));
  }
  if (operation) frame.walk(operation, frame);
  if (prefix === '#') return [UNKNOWN];
  return operation ? values.map(blurred) : values;
}

function knownValues(name: string, { scope }: Frame): string[] | undefined {
  if (name === '@' || name === '*') return scope.positional ?? undefined;
  if (!/^[1-9]\d*$/.test(name)) return scope.get(name);
  return scope.positional ? [scope.positional[Number(name) - 1] ?? ''] : undefined;
}

function elements(values: string[], name: string, index = '0'): string[] {
  if ([name, index].some((text) => text === '@' || text === '*')) return values;
  return [values[Number(index)] ?? blurred(values[0] ?? '')];
}

/** A variable that may or may not be set gets its default: that is the case that can be judged. */
function withDefault(
  name: string,
  values: string[],
  operator: ParameterDefaultOperation['operator'],
  operand: string,
  frame: Frame,
): string[] {
  const isKnown = knownValues(name, frame) !== undefined;
  const isEmpty = isKnown && values.every((value) => value === '');
  if (operator.endsWith('+')) return [isEmpty ? '' : operand];
  if (operator.endsWith('?')) {
    if (isKnown) return isEmpty ? [UNKNOWN] : values;
    frame.scope.set(name, [variableHole(name, { mayBeEmpty: false })]);
    return valuesOf(name, frame);
  }
  if (isKnown ? !isEmpty : frame.surroundings.isSet(name)) return values;
  if (!isKnown && operand === '') return [variableHole(name, { mayBeEmpty: true })];
  if (operator.endsWith('=')) assign(frame, name, [operand]);
  return [operand];
}

function trimmed(value: string, affix: string, operator: string): string {
  const isPrefix = operator.startsWith('#');
  // The shell's own `dirname`.
  if (operator === '%' && affix === '/*' && !hasHole(value) && value.includes('/')) {
    return value.slice(0, value.lastIndexOf('/'));
  }
  if (hasHole(affix) || /[*?[]/.test(affix)) return blurred(value);
  if (isPrefix) return value.startsWith(affix) ? value.slice(affix.length) : value;
  return value.endsWith(affix) ? value.slice(0, value.length - affix.length) : value;
}
