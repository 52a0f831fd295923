/** What the simplest programs print, so that it can be followed into a pipe or a word. */
import { posix } from 'node:path';
import { readFind } from './find.ts';
import type { Frame } from './frame.ts';
import { blurred, hasHole, UNKNOWN } from './holes.ts';
import { byName, Options } from './options.ts';
import { valuesOf } from './parameters.ts';
import { pathFrom } from './scope.ts';

type Output = (args: string[], frame: Frame) => string | undefined;

const ESCAPES: Record<string, string> = { n: '\n', t: '\t', r: '\r', '\\': '\\' };
const CONVERSION = /%%|%[-+ #\d.]{0,20}[a-zA-Z]/g;

const OUTPUTS = byName<Output>({
  'true false : cd set shift unset read test [ sleep mkdir': (args) =>
    args.length > 0 ? '' : undefined,
  echo: (args) => {
    const start = args.findIndex((arg) => !/^-[neE]+$/.test(arg));
    const flags = new Options(start < 0 ? args : args.slice(0, start));
    const text = start < 0 ? '' : args.slice(start).join(' ');
    return (flags.has('-e') ? unescaped(text) : text) + (flags.has('-n') ? '' : '\n');
  },
  printf: (args, frame) => (args[0] === '-v' ? '' : formatted(args, frame)),
  cat: (args, frame) => {
    const { operands } = new Options(args);
    const texts = (operands.length > 0 ? operands : ['-']).map((file) => contentOf(file, frame));
    return texts.includes(undefined) ? undefined : texts.join('');
  },
  tee: (_args, { input }) => input,
  pwd: (_args, { scope }) => `${scope.cwd}\n`,
  ls: (args) => {
    if (args.some((arg) => /^-(?![1aAd]+$)/.test(arg))) return undefined;
    const options = new Options(args);
    if (options.operands.length === 0) return '*\n';
    return options.has('-d') ? `${options.operands.join('\n')}\n` : undefined;
  },
  find: (args) => {
    const { found, commands } = readFind(args);
    return commands.length > 0 ? undefined : `${found.join('\n')}\n`;
  },
  printenv: valuesOfNames,
  'declare typeset': (args, frame) => (args[0] === '-p' ? valuesOfNames(args, frame) : undefined),
  mktemp: (args, frame) => {
    const options = new Options(args, '-p --suffix');
    const [template] = options.operands;
    const folder = options.value('-p --tmpdir') ?? valuesOf('TMPDIR', frame)[0];
    const isWhole = template !== undefined && !options.has('-t -p --tmpdir');
    return `${isWhole ? template : `${folder}/tmp.`}${UNKNOWN}\n`;
  },
  dirname: ofKnownOperand((path) => posix.dirname(path)),
  'realpath readlink': ofKnownOperand((path, { scope }) => pathFrom(scope.cwd, path)),
  'which command': ofKnownOperand((name) => posix.resolve('/usr/bin', name)),
  git: (args, { scope, surroundings: { workspace } }) => {
    const isInside = `${scope.cwd}/`.startsWith(`${workspace}/`);
    return isInside && args.join(' ') === 'rev-parse --show-toplevel' ? workspace : undefined;
  },
});

export function knownOutput(program: string, args: string[], frame: Frame): string | undefined {
  return OUTPUTS.get(program)?.(args, frame);
}

export function isStandardInput(file: string): boolean {
  return ['-', '/dev/stdin', '/dev/fd/0'].includes(file);
}

/** What a file holds, if the command itself has put it there. */
export function contentOf(file: string, { input, reading, scope }: Frame): string | undefined {
  return isStandardInput(file) ? input : reading.files.get(pathFrom(scope.cwd, file));
}

export function formatted(args: string[], { budget }: Frame): string {
  const [format = '', ...values] = args[0] === '--' ? args.slice(1) : args;
  const template = unescaped(format);
  let used = 0;
  const fill = (conversion: string): string => {
    if (conversion === '%%') return '%';
    const value = values[used++] ?? '';
    if (conversion === '%b') return unescaped(value);
    return conversion === '%s' ? value : blurred(value);
  };
  let text = '';
  do text += budget.charge(template).replace(CONVERSION, fill);
  while (used > 0 && used < values.length);
  return text;
}

function unescaped(text: string): string {
  return text.replace(/\\(x[\da-fA-F]{1,2}|0?[0-7]{1,3}|[ntr\\])/g, (_all, code: string) => {
    const number = code.startsWith('x') ? parseInt(code.slice(1), 16) : parseInt(code, 8);
    return ESCAPES[code] ?? String.fromCharCode(number);
  });
}

function valuesOfNames(args: string[], frame: Frame): string | undefined {
  const names = new Options(args).operands;
  if (names.length === 0) return undefined;
  return `${names.flatMap((name) => valuesOf(name, frame)).join('\n')}\n`;
}

function ofKnownOperand(convert: (operand: string, frame: Frame) => string): Output {
  return (args, frame) => {
    const [operand] = new Options(args).operands;
    return operand === undefined || hasHole(operand) ? undefined : `${convert(operand, frame)}\n`;
  };
}
