/** Programs that only run another. */
import { blurred, UNKNOWN } from './holes.ts';
import { byName, Options } from './options.ts';

export interface Wrapped {
  words: string[];
  folder?: string | undefined;
}

type Unwrap = (args: string[], input: string) => Wrapped[];

const SUDO_VALUED = '-u -g -h -p -C -D -R -T -U -r -t --user --group --host --prompt --chdir';
const XARGS_VALUED =
  '-a -d -E -I -L -n -P -s --arg-file --delimiter --max-args --max-procs --max-lines --max-chars';
const RUNNER_VALUED = '-p -w -c --package --workspace --call --with --python --project --filter';

const WRAPPERS = byName<Unwrap>({
  'nohup builtin setsid busybox toybox unbuffer chronic caffeinate': after(''),
  'nice ionice': after('-n -c --adjustment --class'),
  stdbuf: after('-i -o -e'),
  exec: after('-a'),
  time: after('-f -o --format --output'),
  'strace ltrace': after('-e -o -p -s'),
  'xvfb-run': after('-n -s -f -e'),
  timeout: after('-s -k --signal --kill-after', 1),
  'taskset chrt': after('', 1),
  'cross-env': after(''),
  'npx bunx pnpx uvx': runner,
  'npm pnpm yarn bun bundle': afterVerb('exec', 'dlx', 'x'),
  'uv poetry pipenv pipx pdm': afterVerb('run'),
  command: (args) => (leading(args, '').has('-v -V') ? [] : after('')(args, '')),
  'sudo doas': (args) => {
    const options = leading(args, SUDO_VALUED);
    if (options.has('-l -v -e --list')) return [];
    const opensShell = options.operands.length === 0 && options.has('-s -i --shell --login');
    return [{ words: opensShell ? ['sh'] : options.operands, folder: options.value('-D --chdir') }];
  },
  'su runuser script': (args) => {
    const options = new Options(args, '-c -s -u -g --command --shell');
    const code = options.value('-c --command');
    if (code !== undefined) return [inShell(code)];
    return [{ words: options.has('-u') ? options.operands : ['sh'] }];
  },
  env: (args) => {
    const options = leading(args, '-u -C -S --unset --chdir --split-string');
    const words = options.operands[0] === '-' ? options.operands.slice(1) : options.operands;
    const folder = options.value('-C --chdir');
    const code = options.value('-S --split-string');
    if (code === undefined) return [{ words, folder }];
    return [{ words: ['sh', '-c', `env ${code} "$@"`, 'env', ...words], folder }];
  },
  flock: (args) => {
    const words = leading(args, '-w -E --timeout --wait').operands.slice(1);
    return [['-c', '--command'].includes(words[0] ?? '') ? inShell(words[1] ?? '') : { words }];
  },
  watch: (args) => {
    const options = leading(args, '-n --interval');
    const words = options.operands;
    return [options.has('-x --exec') ? { words } : inShell(words.join(' '))];
  },
  xargs,
  parallel: (args, input) => {
    const end = args.indexOf(':::');
    const { operands } = leading(end < 0 ? args : args.slice(0, end), '-j -n -P --jobs');
    const items = end < 0 ? input : args.slice(end + 1).join('\n');
    const hasPlace = operands.some((word) => word.includes('{}'));
    return xargs(hasPlace ? ['-I{}', ...operands] : operands, items);
  },
});

/** The commands that a program runs in its own place. Their words may start with assignments. */
export function unwrap(program: string, args: string[], input: string): Wrapped[] {
  const wrapped = WRAPPERS.get(program)?.(args, input) ?? [];
  return wrapped.filter(({ words }) => !words.every(isAssignment));
}

export function isAssignment(word: string): boolean {
  return /^[A-Za-z_]\w*=/.test(word);
}

function leading(args: string[], valued: string): Options {
  return new Options(args, valued, { endAtOperand: true });
}

function after(valued: string, ownOperands = 0): Unwrap {
  return (args) => [{ words: leading(args, valued).operands.slice(ownOperands) }];
}

function afterVerb(...verbs: string[]): Unwrap {
  return ([verb = '', ...rest]) => (verbs.includes(verb) ? runner(rest) : []);
}

function runner(args: string[]): Wrapped[] {
  const options = leading(args, RUNNER_VALUED);
  const code = options.value('-c --call');
  if (code !== undefined) return [inShell(code)];
  const [name, ...rest] = options.operands;
  return name === undefined ? [] : [{ words: [name.replace(/(?<=.)@[^/@]*$/, ''), ...rest] }];
}

function inShell(code: string): Wrapped {
  return { words: ['sh', '-c', code] };
}

function xargs(args: string[], input: string): Wrapped[] {
  const options = leading(args, XARGS_VALUED);
  const words = options.operands.length > 0 ? options.operands : ['echo'];
  const text = options.has('-a --arg-file') ? UNKNOWN : input.trim() || blurred(input);
  const placeholder =
    options.value('-I --replace') ?? (options.has('-i --replace') ? '{}' : undefined);
  if (!placeholder) {
    const items = text.split(/[\s\0]+/).map((item) => item.replace(/["']/g, ''));
    return [{ words: [...words, ...items] }];
  }
  return text.split(/[\n\0]+/).map((line) => ({
    words: words.map((word) => word.split(placeholder).join(line)),
  }));
}
