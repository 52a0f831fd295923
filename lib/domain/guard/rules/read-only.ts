/** The programs that are known only to read, for the policy `never`. */
import { posix } from 'node:path';
import { readGit } from '../effects/git.ts';
import { isStream } from '../effects/places.ts';
import { socketsIn } from '../effects/transfers.ts';
import { readFind } from '../shell/find.ts';
import { countHoles, hasHole, outputsIn, startsWithHole } from '../shell/holes.ts';
import type { Invocation, Reading } from '../shell/invocation.ts';
import { byName, named, Options } from '../shell/options.ts';
import { SHELLS } from '../shell/scripts.ts';

type Test = (args: string[]) => boolean;

const WHATEVER_THEY_GET = named(
  'cat tac head tail nl wc cut tr rev fold fmt column paste join comm cmp diff od hexdump strings',
  'grep egrep fgrep jq ls stat du df pwd realpath readlink dirname basename which type whoami id',
  'uname nproc uptime free ps pgrep printenv env seq expr sleep md5sum sha1sum sha256sum sha512sum',
  'shasum cksum zcat echo printf true false : test [ cd pushd popd read set unset shift export',
  'local declare readonly exit return break continue wait command',
);
/** What they run is judged by itself. */
const WRAPPERS = named('env command builtin exec nice timeout stdbuf xargs eval busybox');
const SYSTEM_FOLDERS = named('/bin /usr/bin /usr/local/bin /opt/homebrew/bin');
/** Through these, a program that only reads can be made to run another, or to write. */
const STEERING =
  /^(?:PATH|HOME|ENV|BASH\w*|SHELLOPTS|PS4|PROMPT_COMMAND|(?:LD|DYLD|GIT|XDG|RIPGREP)_\w+|\w*PAGER|LESS\w*|EDITOR|NODE_OPTIONS|\w+PATH)$/;
const GIT_READS = named(
  'status log show diff blame annotate grep shortlog describe ls-files ls-tree cat-file rev-parse',
  'rev-list merge-base show-ref for-each-ref name-rev diff-tree count-objects check-ignore version',
);
const OWN_CLI = named('cirrata eve');
const JOB_READS = named('current show list tree result logs follow wait diff');
const LISTS_REFS = '-l --list --contains --merged --no-merged --points-at';
const SED_ADDRESS = String.raw`(?:\d+|\$|/(?:[^/\\\n]|\\.)*/)`;
const SED_COMMAND = new RegExp(
  String.raw`^(?:${SED_ADDRESS}(?:,\+?${SED_ADDRESS})?)?!? ?(?:[pdq=]|s([/|#,])(?:(?!\1)[^\\\n]|\\.)*\1(?:(?!\1)[^\\\n]|\\.)*\1[gpiI\d]*)?$`,
);
/** No script that is plain to read is longer. */
const LONGEST_SED_SCRIPT = 1000;

const GIT_FORMS = byName<(options: Options) => boolean>({
  'branch tag': (options) =>
    (options.operands.length === 0 || options.has(LISTS_REFS)) &&
    !options.has('-d -D -m -M -c -C -f -u --delete --move --copy --force') &&
    !['--set-upstream-to', '--unset-upstream', '--edit-description'].some((flag) =>
      options.hasStartOf(flag),
    ),
  remote: ({ operands: [verb = 'get-url'] }) => verb === 'get-url',
  'stash worktree': ({ operands: [verb] }) => verb === 'list' || verb === 'show',
  reflog: ({ operands: [verb = 'show'] }) => verb === 'show',
  config: (options) => options.has('-l --list --get --get-all --get-regexp'),
});

const WITH_CARE = byName<Test>({
  find: (args) => !readFind(args).deletes && readFind(args).writes.length === 0,
  sort: without('-o', '--output', '--compress-program'),
  tree: without('-o -R'),
  base64: without('-o', '--output'),
  file: without('-C', '--compile'),
  date: without('-s', '--set'),
  rg: (args) => !new Options(args).has('--pre --hostname-bin'),
  'fd fdfind': without('-x -X', '--exec-batch'),
  yq: without('-i -s', '--inplace', '--in-place', '--split-exp'),
  // Their second operand is a file to write.
  'uniq xxd': (args) => new Options(args, '-f -s -w -l').operands.length < 2,
  sed: (args) => {
    const options = new Options(args, '-e --expression');
    const given = options.values('-e --expression');
    const scripts = given.length > 0 ? given : options.operands.slice(0, 1);
    return without('-i -f', '--in-place', '--file')(args) && scripts.every(isPlainSed);
  },
  'awk gawk mawk': (args) => {
    const options = new Options(args, '-F -v');
    const [script = ''] = options.operands;
    const prints = script.search(/\bprintf?\b/);
    const mayAct = /system|getline|@|(?<!\|)\|(?!\|)/.test(script) || hasHole(script);
    const hasOtherFlags = args.some((arg) => /^-[^Fv]/.test(arg));
    return !mayAct && !hasOtherFlags && !(prints >= 0 && script.includes('>', prints));
  },
  git: (args) => {
    const { verb, args: rest, options } = readGit(args, '/');
    if (options.has('-c -p --config-env --exec-path --paginate --git-dir')) return false;
    if (!without('-O', '--output', '--open-files-in-pager', '--ext-diff')(rest)) return false;
    return verb === '' || GIT_READS.has(verb) || GIT_FORMS.get(verb)?.(new Options(rest)) === true;
  },
});

/** The first program or variable that is not known only to read, or null. */
export function firstNotReading({ invocations, assigned }: Reading): string | null {
  const other = invocations.find((invocation) => !onlyReads(invocation, invocations));
  if (other) return other.writes.some(isFile) ? 'a redirect to a file' : other.word;
  const isHarmless = (name: string, value: string): boolean =>
    name.endsWith('PAGER') && ['', 'cat'].includes(value);
  const steered = [...assigned].find(
    ([name, value]) => STEERING.test(name) && !isHarmless(name, value),
  );
  return steered ? `setting ${steered[0]}` : null;
}

function onlyReads(
  { word, program, args, writes, isWrapper }: Invocation,
  all: Invocation[],
): boolean {
  if (writes.some(isFile)) return false;
  if (word === '') return true;
  if (word !== program && !SYSTEM_FOLDERS.has(posix.dirname(word))) return false;
  if (isWrapper) {
    // Unknown text in code may be any command.
    const runsCode = SHELLS.has(program) || program === 'eval';
    return runsCode ? !args.some(hasHole) : WRAPPERS.has(program);
  }
  if (WHATEVER_THEY_GET.has(program)) return true;
  if (OWN_CLI.has(program) && readsJobs(args)) return true;
  if (args.length === 1 && args[0] === '--version') return !hasHole(word);
  return !args.some((arg) => mayBeAnyFlag(arg, all)) && WITH_CARE.get(program)?.(args) === true;
}

/** No flag makes one of these commands write, so the job's id may be a variable. */
function readsJobs(args: string[]): boolean {
  const [noun, verb = '', subverb] = args.filter((arg) => arg !== '--json');
  return noun === 'job' && (JOB_READS.has(verb) || (verb === 'dep' && subverb === 'list'));
}

function mayBeAnyFlag(arg: string, all: Invocation[]): boolean {
  if (arg.startsWith('-')) return hasHole(arg.split('=', 1).join(''));
  if (!startsWithHole(arg)) return false;
  const source = all[outputsIn(arg)[0] ?? -1];
  const isCommit = source?.program === 'git' && source.args[0] === 'merge-base';
  return !(isCommit && countHoles(arg) === 1);
}

function isFile(target: string): boolean {
  return !isStream(target) || socketsIn([target]).length > 0;
}

function without(shortFlags: string, ...longFlags: string[]): Test {
  return (args) => {
    const options = new Options(args);
    return !options.has(shortFlags) && !longFlags.some((flag) => options.hasStartOf(flag));
  };
}

function isPlainSed(script: string): boolean {
  if (script.length > LONGEST_SED_SCRIPT || hasHole(script)) return false;
  return script.split(/[;\n]/).every((command) => SED_COMMAND.test(command.trim()));
}
