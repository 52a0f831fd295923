import { byName, Options } from '../shell/options.ts';
import { type Check, type Finding, when } from './check.ts';

const POWER_VERBS = ['reboot', 'poweroff', 'halt', 'kexec', 'suspend'];

const CHECKS = byName<(args: string[]) => Finding[]>({
  kill: (args) => when(signalsAll(args), 'kill-all'),
  killall5: () => [{ rule: 'kill-all' }],
  'pkill killall': (args) => {
    const options = new Options(args, '-u -U -s --signal --user');
    const [pattern] = options.operands;
    const isAll =
      pattern === undefined ? options.has('-u -U --user') : /^(?:\.[*+]?)?$/.test(pattern);
    return when(isAll, 'kill-all');
  },
  'shutdown reboot halt poweroff': (args) => when(!args.includes('--help'), 'shutdown'),
  'init telinit': ([level]) => when(level === '0' || level === '6', 'shutdown'),
  systemctl: (args) => when(POWER_VERBS.includes(new Options(args).operands[0] ?? ''), 'shutdown'),
  'crontab at batch': (args) => when(!new Options(args).has('-l -V --help'), 'schedule'),
  'sudo doas su': () => [{ rule: 'sudo' }],
});

export const checkMachine: Check = ({ program, args }) => CHECKS.get(program)?.(args) ?? [];

/** In `kill -1 123` the -1 is a signal; after a signal, or alone, it is every process. */
function signalsAll(args: string[]): boolean {
  const [first = '', second] = args;
  const isNamed = first === '-s' || first === '-n';
  const signal = isNamed ? second : first.slice(1);
  if (first.startsWith('-') && (signal === '0' || signal === 'l' || signal === 'L')) return false;
  const targets = args.slice(isNamed ? 2 : first.startsWith('-') ? 1 : 0);
  return targets.includes('-1') || targets.includes('1');
}
