/** Which files a program writes or removes, going by its arguments. */
import { posix } from 'node:path';
import { readFind } from '../shell/find.ts';
import { startsWithHole, UNKNOWN } from '../shell/holes.ts';
import type { Invocation } from '../shell/invocation.ts';
import { byName, named, Options } from '../shell/options.ts';
import { readGit } from './git.ts';
import { CURL_VALUED, isRemote, RSYNC_VALUED, SCP_VALUED, WGET_VALUED } from './transfers.ts';

/** All but `write` act on a link itself. `wipe` and `move` take a whole tree. */
export type ChangeKind = 'write' | 'replace' | 'remove' | 'wipe' | 'move';

export interface Change {
  kind: ChangeKind;
  word: string;
}

type Changes = (args: string[], cwd: string) => Change[];

const GIT_CHANGES_TREE = named(
  'add am apply checkout cherry-pick clean commit merge mv pull rebase reset restore rm switch',
);
const CLONE_VALUED = '-b -o -c -j -u --branch --origin --depth --config --reference --template';

const CHANGES = byName<Changes>({
  rm: (args) => {
    const options = new Options(args);
    return removing(options.operands, options.has('-r -R') || options.hasStartOf('--recursive'));
  },
  'rimraf del-cli trash trash-put': operands('wipe'),
  'rmdir unlink': operands('remove'),
  shred: operands('wipe', '-n -s --iterations --size --random-source'),
  'tee mkfifo sponge': operands('write', '-m'),
  mkdir: operands('write', '-m --mode'),
  touch: operands('write', '-d -r -t --date --reference'),
  truncate: operands('write', '-s -r --size --reference'),
  'chown chgrp chattr': (args) => all('write', afterSetting(args)),
  // A mode such as `-x` looks like a flag.
  chmod: (args) => all('write', afterSetting(args.map((arg) => arg.replace(/^-[rwxXst]+$/, 'a')))),
  cp: (args) => copying(new Options(args, '-t -S --target-directory'), 'write'),
  ln: (args) => {
    const options = new Options(args, '-t -S --target-directory');
    return options.operands.length > 1 || options.has('-t') ? copying(options, 'replace') : [];
  },
  mv: (args) => {
    const options = new Options(args, '-t -S --target-directory');
    return [...all('move', endsOf(options).sources), ...copying(options, 'replace')];
  },
  install: (args) => {
    const options = new Options(args, '-t -m -o -g --target-directory --mode --owner --group');
    return options.has('-d') ? all('write', options.operands) : copying(options, 'write');
  },
  scp: (args) => all('write', new Options(args, SCP_VALUED).operands.slice(-1).filter(isLocal)),
  rsync,
  dd: (args) =>
    all(
      'write',
      args.flatMap((arg) => (arg.startsWith('of=') ? [arg.slice('of='.length)] : [])),
    ),
  'sed gsed': (args) => inPlace(args, '-e -f --expression --file'),
  'perl ruby': (args) => inPlace(args, '-e -E', '-I -M -m -r'),
  find: (args) => {
    const { found, deletes, writes } = readFind(args);
    return [...removing(deletes ? found : [], false), ...all('write', writes)];
  },
  tar: (args) => {
    const options = tarOptions(args);
    if (options.has('-x --extract --get')) return all('write', [folderOfTar(options)]);
    return options.has('-c -r -u --create --append') ? valuesOf(options, '-f --file') : [];
  },
  unzip: (args) => {
    const options = new Options(args, '-d -x -P');
    return options.has('-l -p -t -v -Z') ? [] : all('write', [options.value('-d') ?? '.']);
  },
  zip: (args) => all('write', new Options(args, '-x -i -P').operands.slice(0, 1)),
  'gzip gunzip bzip2 bunzip2 xz unxz': (args) => {
    const options = new Options(args);
    return options.has('-c -l -t --stdout --list --test') ? [] : all('write', options.operands);
  },
  'sort gcc g++ cc clang rustc go': (args) => valuesOf(new Options(args, '-o'), '-o --output'),
  curl: (args) => {
    const options = new Options(args, CURL_VALUED);
    const saved = valuesOf(options, '-o -D -c --output --output-dir --dump-header --cookie-jar');
    const savesHere = options.has('-O --remote-name') && !options.has('--output-dir');
    return savesHere ? [...saved, ...all('write', [UNNAMED_FILE])] : saved;
  },
  wget: (args) => {
    const options = new Options(args, WGET_VALUED);
    const saved = valuesOf(options, '-O -P --output-document --directory-prefix');
    const isPlaced = options.has('-O -P --output-document --directory-prefix --spider');
    return isPlaced ? saved : all('write', [UNNAMED_FILE]);
  },
  git,
});

const UNNAMED_FILE = `./${UNKNOWN}`;

export function changesOf({ program, args, cwd, writes, isWrapper }: Invocation): Change[] {
  const own = isWrapper ? [] : (CHANGES.get(program)?.(args, cwd) ?? []);
  return [...all('write', writes), ...own];
}

/** tar takes its first flags without a dash too. */
export function tarOptions([first = '', ...rest]: string[]): Options {
  const valued = '-f -C -T -X --file --directory --exclude --files-from';
  if (first.startsWith('-')) return new Options([first, ...rest], valued);
  return new Options(
    [`-${first.replace('f', '')}${first.includes('f') ? 'f' : ''}`, ...rest],
    valued,
  );
}

function folderOfTar(options: Options): string {
  return options.has('-O --to-stdout') ? '-' : (options.value('-C --directory') ?? '.');
}

function all(kind: ChangeKind, words: string[]): Change[] {
  return words.filter((word) => word !== '-').map((word) => ({ kind, word }));
}

function operands(kind: ChangeKind, valued = ''): Changes {
  return (args) => all(kind, new Options(args, valued).operands);
}

function valuesOf(options: Options, names: string): Change[] {
  return all('write', options.values(names));
}

/** To remove each file under a folder is to wipe it. */
function removing(words: string[], isRecursive: boolean): Change[] {
  return words.map((word) => ({
    kind: isRecursive || word.endsWith('**') ? 'wipe' : 'remove',
    word,
  }));
}

function afterSetting(args: string[]): string[] {
  const options = new Options(args);
  return options.operands.slice(options.has('--reference') ? 0 : 1);
}

function isLocal(word: string): boolean {
  return !isRemote(word);
}

function endsOf(options: Options): { sources: string[]; target: string | undefined } {
  const folder = options.value('-t --target-directory');
  if (folder !== undefined) return { sources: options.operands, target: `${folder}/` };
  const sources = options.operands.slice(0, -1);
  return { sources, target: sources.length > 0 ? options.operands.at(-1) : undefined };
}

function copying(options: Options, kind: ChangeKind): Change[] {
  const { sources, target } = endsOf(options);
  if (target === undefined) return [];
  const inside = sources.map((source) => `${target}/${posix.basename(source)}`);
  if (sources.length > 1 || /(?:^|\/)\.{0,2}$/.test(target)) return all(kind, inside);
  // The target may be a folder or the new name.
  const mayBeFolder = posix.extname(target) === '' && !target.startsWith('/dev/');
  return all(kind, mayBeFolder && kind === 'write' ? [target, ...inside] : [target]);
}

function rsync(args: string[]): Change[] {
  const options = new Options(args, RSYNC_VALUED);
  const [sources, target] = [options.operands.slice(0, -1), options.operands.at(-1) ?? ''];
  if (sources.length === 0 || isRemote(target) || options.has('-n --dry-run')) return [];
  if (!args.some((arg) => arg.startsWith('--del'))) return all('write', [target]);
  const mirrored = sources.map((source) =>
    /(?:\/|^\.|\/\.)$/.test(source) ? `${target}/*` : `${target}/${posix.basename(source)}`,
  );
  return all('wipe', mirrored);
}

function inPlace(args: string[], scriptFlags: string, otherValued = ''): Change[] {
  // What follows `-i` in the same word is a suffix, and no more flags.
  const plain = args.map((arg) => arg.replace(/^(-[\dnprsuzElaw]*i).+$/s, '$1'));
  const options = new Options(plain, `${scriptFlags} ${otherValued}`);
  if (!options.has('-i --in-place')) return [];
  // BSD's sed takes the suffix as a word of its own, mostly an empty one.
  const words = options.operands.filter((word) => word !== '');
  return all('write', words.slice(options.has(scriptFlags) ? 0 : 1));
}

function git(args: string[], cwd: string): Change[] {
  const { verb, args: rest, folder } = readGit(args, cwd);
  const [first, second] = new Options(rest, CLONE_VALUED).operands;
  const at = (word: string): string[] => [
    word.startsWith('/') || startsWithHole(word) ? word : `${folder}/${word}`,
  ];
  if (verb === 'clone') return all('write', at(second ?? UNNAMED_FILE));
  if (verb === 'init') return all('write', at(first ?? '.'));
  if (verb === 'worktree' && first === 'add') return all('write', at(second ?? '.'));
  if (verb === 'rm' || verb === 'mv') {
    const options = new Options(rest);
    return options.has('--cached') ? [] : all('remove', options.operands.flatMap(at));
  }
  return GIT_CHANGES_TREE.has(verb) ? all('write', [folder]) : [];
}
