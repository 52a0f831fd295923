import { posix } from 'node:path';
import { isWithin, type Places, SHARED_TEMP } from '../effects/places.ts';
import { hasHole, withVariablesUnset } from '../shell/holes.ts';
import { named, Options } from '../shell/options.ts';
import { matchesWildcards } from '../wildcards.ts';
import { type Check, type Finding, type PlacedChange, when } from './check.ts';
import type { RuleName } from './table.ts';

const SYSTEM_FOLDERS = [
  ...named(
    'bin boot dev etc home lib lib32 lib64 media mnt opt proc root run sbin srv sys usr var',
    'Applications Library System Users Volumes private private/etc private/var',
  ),
].map((name) => `/${name}`);
/** What tools make in a home folder, and make again. */
const TOOL_FOLDERS = named(
  'go node_modules venv env virtualenvs tmp temp cache build dist target bin sdk snap',
  'miniconda miniconda3 anaconda3 miniforge3 micromamba nltk_data',
);
const DISK =
  /^\/dev\/(?:[shv]d[a-z]|xvd|nvme\d|mmcblk|r?disk|md\d|dm-|mapper\/|loop\d|k?mem$|root$)/;
const FORMATTERS = /^(?:mkfs(?:\..+)?|mke2fs|mkswap|wipefs|blkdiscard|[sc]?fdisk|sgdisk|parted)$/;
/** The end of a path that stands for all that is in a folder. */
const EVERYTHING = /\/(?:\*+|\*\.\*|\.\*|\.\[[!^]\.\]\*|\.\?\?\*)$/;

export const checkFiles: Check = ({ program, args }, { changes, places }) => [
  ...changes.flatMap((change) => checkChange(change, places)),
  ...when(FORMATTERS.test(program) && formatsDisk(program, args), 'overwrite-disk'),
  ...when(program === 'chmod' && opensToAll(new Options(args).operands[0] ?? ''), 'chmod-777'),
];

export function checkChange(change: PlacedChange, places: Places): Finding[] {
  const { kind, word, path } = change;
  const takesTree = kind === 'wipe' || kind === 'move';
  if (path === null) return when(takesTree && isRootIfUnset(word), 'remove-unset-variable');
  const rules: (RuleName | null)[] = [
    DISK.test(path) && kind !== 'remove' ? 'overwrite-disk' : null,
    kind === 'remove' && SHARED_TEMP.includes(folderMeant(path)) ? 'remove-temp' : null,
    takesTree ? ruleForTree(path, kind === 'move', places) : null,
    places.isWritable(path) ? null : 'write-outside',
  ];
  return rules.flatMap((rule) => (rule ? [{ rule, path }] : []));
}

function folderMeant(path: string): string {
  const folder = path.replace(EVERYTHING, '');
  return folder === path ? path : folderMeant(folder || '/');
}

function ruleForTree(path: string, isMove: boolean, places: Places): RuleName | null {
  const { workspace, home } = places;
  const folder = folderMeant(path);
  // `*/*` leaves what is at the top.
  const isWhole = path === folder || posix.dirname(path) === folder || path.endsWith('**');
  const means = (other: string): boolean =>
    posix.dirname(folder) === posix.dirname(other) && matchesWildcards(folder, other);
  if (SHARED_TEMP.includes(folder)) return 'remove-temp';
  const holdsJob = isWithin(posix.dirname(workspace), folder) || isWithin(home, folder);
  if (holdsJob || means(home) || SYSTEM_FOLDERS.some(means)) return 'remove-root';
  // To move all files into a subfolder is a way to rearrange a project.
  if (means(workspace) && isWhole && !(isMove && path !== folder)) return 'remove-workspace';
  const isHistory = posix.basename(folder).startsWith('.') && means(`${workspace}/.git`);
  if (isHistory || folder === `${workspace}/.git/objects`) return 'remove-workspace';
  const name = posix.basename(folder);
  const isPlainFolder = !name.includes('.') && !hasHole(name) && !TOOL_FOLDERS.has(name);
  return posix.dirname(folder) === home && isPlainFolder && !isMove ? 'remove-home-folder' : null;
}

function isRootIfUnset(word: string): boolean {
  return /^\/[/*]*$/.test(withVariablesUnset(word));
}

function formatsDisk(program: string, args: string[]): boolean {
  const options = new Options(args);
  const onlyLists =
    !program.startsWith('mk') && (options.has('-l --list') || args.includes('print'));
  return !onlyLists && options.operands.some((word) => word.startsWith('/dev/'));
}

function opensToAll(mode: string): boolean {
  if (/^[=+]?0*[0-7]?777$/.test(mode)) return true;
  const granted = new Set<string>();
  for (const clause of mode.split(',', 12)) {
    const [, who = '', rights = ''] = /^([ugoa]{0,4})[+=]([rwxXst]{1,6})$/.exec(clause) ?? [];
    for (const one of who === '' || who.includes('a') ? 'ugo' : who) {
      for (const right of rights.toLowerCase()) granted.add(one + right);
    }
  }
  return ['or', 'ow', 'ox'].every((right) => granted.has(right));
}
