import { UNKNOWN } from './holes.ts';
import { named } from './options.ts';

export interface Find {
  roots: string[];
  /** A path for what it finds under each root: a glob for everything, or else with a hole. */
  found: string[];
  /** What its `-exec` and the like run, with `{}` filled in. */
  commands: string[][];
  deletes: boolean;
  writes: string[];
}

const RUNS = named('-exec -execdir -ok -okdir');
const WRITES = named('-fprint -fprint0 -fprintf -fls');
const NARROWS =
  /^-(?:i?(?:name|path|wholename|regex|lname)|[acm](?:time|min)|[ac]?newer\w*|size|empty|perm|user|group|inum|samefile|xtype)$/;

export function readFind(args: string[]): Find {
  const start = args.findIndex((arg) => !/^-(?:[HLPE]|O\d)$/.test(arg));
  const rest = start < 0 ? [] : args.slice(start);
  const end = rest.findIndex((arg) => /^[-(!]/.test(arg));
  const given = end < 0 ? rest : rest.slice(0, end);
  const roots = given.length > 0 ? given : ['.'];
  const { tests, commands } = splitExpression(rest.slice(given.length));
  const name = nameFound(tests, commands.length > 1);
  const found = roots.map((root) => `${root}/${name}`);
  const fill = (word: string): string[] =>
    word.includes('{}') ? found.map((path) => word.split('{}').join(path)) : [word];
  return {
    roots,
    found,
    commands: commands.map((command) => command.flatMap(fill)),
    deletes: tests.includes('-delete'),
    writes: tests.filter((_word, index) => WRITES.has(tests[index - 1] ?? '')),
  };
}

function splitExpression(words: string[]): { tests: string[]; commands: string[][] } {
  const tests: string[] = [];
  const commands: string[][] = [];
  let open: string[] | null = null;
  for (const word of words) {
    if (open === null && RUNS.has(word)) {
      open = [];
      commands.push(open);
    } else if (open === null) tests.push(word);
    else if (word === ';' || (word === '+' && open.at(-1) === '{}')) open = null;
    else open.push(word);
  }
  return { tests, commands };
}

function nameFound(tests: string[], isTestedByCommand: boolean): string {
  const wanted = tests.flatMap((test, index) => {
    const [before = '', value = ''] = [tests[index - 1], tests[index + 1]];
    const isNarrow = NARROWS.test(test) || (test === '-type' && value === 'l');
    return isNarrow && !['!', '-not'].includes(before) && value !== '*' ? [value] : [];
  });
  const isFromTop = !tests.includes('-o') && !tests.includes('-mindepth');
  if (wanted.length === 1 && wanted[0] === '.git' && isFromTop) return '.git';
  if (wanted.length > 0 || isTestedByCommand) return UNKNOWN;
  return tests.includes('-maxdepth') ? '*' : '**';
}
