/** Which files a program shows or copies the contents of, going by its arguments. */
import type { Invocation } from '../shell/invocation.ts';
import { byName, Options } from '../shell/options.ts';
import { tarOptions } from './changes.ts';

type Reads = (args: string[]) => string[];

const GREP_VALUED = '-e -f -A -B -C -m -g -t --regexp --file --glob --include --exclude';

const READS = byName<Reads>({
  'cat tac less more bat nl strings xxd od hexdump base64 base32 rev sort uniq paste': operands(''),
  'diff gzip bzip2 xz zstd zcat gpg source .': operands(''),
  'head tail cut fold': operands('-n -c -d -f -w'),
  'grep egrep fgrep rg ag': (args) => afterScript(new Options(args, GREP_VALUED)),
  'sed awk gawk': (args) => afterScript(new Options(args, '-e -f -F -v')),
  'jq yq': (args) => {
    const options = new Options(args);
    return options.has('-n --null-input --arg --argjson') ? [] : options.operands.slice(1);
  },
  'cp mv rsync scp': (args) => new Options(args, '-i -e -o -F').operands.slice(0, -1),
  zip: (args) => new Options(args).operands.slice(1),
  tar: (args) => {
    const options = tarOptions(args);
    const folder = options.value('-C --directory');
    const place = (word: string): string =>
      folder === undefined || word.startsWith('/') ? word : `${folder}/${word}`;
    return options.has('-c -r -u --create') ? options.operands.map(place) : [];
  },
  dd: (args) => args.flatMap((arg) => (arg.startsWith('if=') ? [arg.slice('if='.length)] : [])),
  openssl: (args) => new Options(args, '-in').values('-in'),
  curl: (args) => args.flatMap((arg) => /^file:\/\/(\/.*)/s.exec(arg)?.[1] ?? []),
});

export function readsOf({ program, args }: Invocation): string[] {
  return (READS.get(program)?.(args) ?? []).filter((word) => word !== '-');
}

function operands(valued: string): Reads {
  return (args) => new Options(args, valued).operands;
}

function afterScript(options: Options): string[] {
  return options.operands.slice(options.has('-e -f --regexp --file') ? 0 : 1);
}
