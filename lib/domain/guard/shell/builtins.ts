/** The builtins that change how later words are read. */
import { assign, type Frame } from './frame.ts';
import { blurred, UNKNOWN } from './holes.ts';
import { byName, Options } from './options.ts';
import { formatted } from './outputs.ts';
import { pathFrom } from './scope.ts';
import { isAssignment } from './wrappers.ts';

export const BUILTINS = byName<(args: string[], frame: Frame) => void>({
  cd: changeFolder,
  pushd: (args, frame) => {
    frame.scope.pushedFolders.push(frame.scope.cwd);
    changeFolder(args.length > 0 ? args : [UNKNOWN], frame);
  },
  popd: (_args, frame) => changeFolder([frame.scope.pushedFolders.pop() ?? UNKNOWN], frame),
  'read mapfile readarray': (args, frame) => {
    const options = new Options(args, '-a -d -n -N -p -u');
    const names = [...options.operands, ...options.values('-a'), 'REPLY'];
    // Of several lines or a glob, the loop's body may pick only some.
    const isOneWord = options.operands.length === 1 && /^[^\s*]+\n?$/.test(frame.input);
    const value = isOneWord ? frame.input.trim() : blurred(frame.input);
    for (const name of names) assign(frame, name, [value]);
  },
  getopts: ([, name = ''], frame) => {
    for (const one of [name, 'OPTARG']) assign(frame, one, [UNKNOWN]);
  },
  printf: ([flag, name = '', ...rest], frame) => {
    if (flag === '-v') assign(frame, name, [formatted(rest, frame)]);
  },
  unset: (args, frame) => {
    for (const name of new Options(args).operands) frame.scope.set(name, ['']);
  },
  shift: ([count = '1'], { scope }) => {
    const isCounted = /^\d+$/.test(count) && scope.positional !== null;
    scope.positional = isCounted ? (scope.positional?.slice(Number(count)) ?? null) : null;
  },
  set: (args, { scope }) => {
    if (
      args.some((arg) => /^-[a-z]*$/.test(arg) && arg.includes('u')) ||
      args.includes('nounset')
    ) {
      scope.refusesUnset = true;
    }
    if (args.includes('--')) scope.positional = args.slice(args.indexOf('--') + 1);
  },
  'export declare typeset local readonly': (args, frame) => {
    // An array has been assigned already, and only its first element is in the argument.
    const isNew = (word: string): boolean => frame.scope.get(nameIn(word))?.[0] !== valueIn(word);
    assignWords(args.filter(isAssignment).filter(isNew), frame);
  },
});

/** Carries out words of the form `name=value`. */
export function assignWords(words: string[], frame: Frame): void {
  for (const word of words) assign(frame, nameIn(word), [valueIn(word)]);
}

function nameIn(word: string): string {
  return word.slice(0, word.indexOf('='));
}

function valueIn(word: string): string {
  return word.slice(word.indexOf('=') + 1);
}

/** Taken to succeed. */
function changeFolder(args: string[], { scope }: Frame): void {
  const [given = scope.get('HOME')?.[0]] = new Options(args).operands;
  const target = given === '-' ? scope.get('OLDPWD')?.[0] : given;
  scope.set('OLDPWD', [scope.cwd]);
  scope.cwd = pathFrom(scope.cwd, target ?? UNKNOWN);
}
