/** Whom a program contacts, and what it sends, going by its arguments. */
import { hasHole } from '../shell/holes.ts';
import type { Invocation } from '../shell/invocation.ts';
import { byName, Options } from '../shell/options.ts';
import { isStandardInput } from '../shell/outputs.ts';
import { readGit } from './git.ts';

export interface Transfer {
  /** URLs or hosts. */
  addresses: string[];
  bodies: string[];
  /** Headers, cookies and logins. */
  headers: string[];
  files: string[];
  /** It asks the other side to store something, and not just to answer. */
  isPost: boolean;
}

const CURL_DATA = '-d --data --data-ascii --data-binary --data-urlencode --json --url-query';
const CURL_HEADERS =
  '-H -u -b -A -e --header --user --cookie --user-agent --referer --oauth2-bearer';
export const CURL_VALUED = [
  CURL_DATA,
  CURL_HEADERS,
  '-F -T --form --form-string --data-raw --upload-file --url -X --request -x --proxy',
  '-o -D -c --output --output-dir --dump-header --cookie-jar -w --write-out -K --config',
  '-m -C -E -r -U -y -Y -z --max-time --connect-timeout --retry --retry-delay --retry-max-time',
  '--cacert --capath --cert --key --resolve --connect-to --unix-socket --proto --range --noproxy',
  '--max-redirs --limit-rate --interface --netrc-file --aws-sigv4 --continue-at --max-filesize',
].join(' ');
const WGET_HEADERS = '-U --header --user --password --http-user --http-password --user-agent';
export const WGET_VALUED = [
  WGET_HEADERS,
  '-O -P -o -a -t -T -w -i -e -l -A -R --output-document --directory-prefix --tries --timeout',
  '--post-data --post-file --body-data --body-file --method',
].join(' ');
export const SCP_VALUED = '-P -i -o -F -l -J -c -S';
export const RSYNC_VALUED = '-e -f --rsh --exclude --include --filter --exclude-from --files-from';
export const NETCAT_VALUED = '-p -s -w -q -i -x -X -e -c --exec --sh-exec --wait';
const SSH_VALUED = '-b -c -D -E -e -F -i -J -L -l -m -O -o -p -R -S -W';
const SOCKET_PATH = /^\/dev\/(?:tcp|udp)\/([^/]+)/;

type Read = (invocation: Invocation) => Partial<Transfer>;

const TRANSFERS = byName<Read>({
  curl,
  wget: ({ args }) => {
    const options = new Options(args, WGET_VALUED);
    return {
      addresses: options.operands,
      bodies: options.values('--post-data --body-data'),
      headers: options.values(WGET_HEADERS),
      files: options.values('--post-file --body-file'),
    };
  },
  'http https xh': ({ args, input }) => {
    const options = new Options(args, '-a -o --auth --output');
    const [address = '', ...items] = options.operands.filter((word) => !/^[A-Z]+$/.test(word));
    const isHeader = (item: string): boolean => /^[\w-]+:(?!=)/.test(item);
    return {
      addresses: [address],
      bodies: [input, ...items.filter((item) => !isHeader(item))],
      headers: [...items.filter(isHeader), ...options.values('-a --auth')],
      files: items.flatMap((item) => /^[\w-]*=?@(.+)/s.exec(item)?.[1] ?? []),
    };
  },
  'nc ncat netcat telnet ftp sftp': ({ args, input }) => {
    const options = new Options(args, NETCAT_VALUED);
    return { addresses: options.has('-l -U') ? [] : options.operands.slice(0, 1), bodies: [input] };
  },
  socat: ({ args, input }) => ({
    addresses: args.flatMap(
      (arg) => /^(?:tcp|udp|openssl|ssl)[46]?(?:-connect)?:(.+)/i.exec(arg)?.[1] ?? [],
    ),
    bodies: [input],
    files: args.flatMap((arg) => /^(?:file|open):([^,]+)/i.exec(arg)?.[1] ?? []),
  }),
  openssl: ({ args, input }) => ({
    addresses: new Options(args, '-connect').values('-connect'),
    bodies: [input],
  }),
  ssh: ({ args, input }) => ({
    addresses: new Options(args, SSH_VALUED, { endAtOperand: true }).operands.slice(0, 1),
    bodies: [input],
  }),
  scp: ({ args }) => copying(new Options(args, SCP_VALUED).operands),
  rsync: ({ args }) => copying(new Options(args, RSYNC_VALUED).operands),
  // A name that is looked up carries data to whoever serves its domain.
  'dig nslookup host ping': ({ args }) => ({ addresses: args.filter(hasHole) }),
  'aria2c lynx w3m links': ({ args }) => ({ addresses: args.filter((arg) => arg.includes('://')) }),
  git: ({ args, cwd }) => {
    const { verb, args: rest } = readGit(args, cwd);
    const contacts = ['clone', 'fetch', 'pull', 'push', 'ls-remote'].includes(verb);
    return { addresses: contacts ? rest.filter((arg) => /:\/\/|^[\w.-]+@/.test(arg)) : [] };
  },
  // The reader stands in a `cat` for each `< file`.
  cat: ({ args }) => ({ addresses: socketsIn(args) }),
});

export function transferOf(invocation: Invocation): Transfer | null {
  const { program, isWrapper, writes, output } = invocation;
  const own = isWrapper ? undefined : TRANSFERS.get(program)?.(invocation);
  const sockets = socketsIn(writes);
  const addresses = [...(own?.addresses ?? []), ...sockets];
  if (addresses.length === 0) return null;
  const bodies = [...(own?.bodies ?? []), ...(sockets.length > 0 ? [output] : [])];
  const files = own?.files ?? [];
  return {
    addresses,
    bodies: files.some(isStandardInput) ? [...bodies, invocation.input] : bodies,
    headers: own?.headers ?? [],
    files: files.filter((file) => !isStandardInput(file)),
    isPost: own?.isPost === true || bodies.length + files.length > 0,
  };
}

/** The hosts in bash's own paths for sockets. */
export function socketsIn(paths: string[]): string[] {
  return paths.flatMap((path) => SOCKET_PATH.exec(path)?.[1] ?? []);
}

export function isRemote(word: string): boolean {
  return /^[^/]+:/.test(word);
}

function curl({ args }: Invocation): Partial<Transfer> {
  const options = new Options(args, CURL_VALUED);
  if (options.has('--unix-socket')) return {};
  const [data, forms] = [options.values(CURL_DATA), options.values('-F --form')];
  const encoded = options.values('--data-urlencode');
  return {
    addresses: [...options.operands, ...options.values('--url -x --proxy')].filter(
      (address) => !address.startsWith('file:'),
    ),
    bodies: [...data, ...forms, ...options.values('--data-raw --form-string')],
    headers: options.values(CURL_HEADERS),
    files: [
      ...data.flatMap((value) => (value.startsWith('@') ? [value.slice(1)] : [])),
      ...encoded.flatMap((value) => /^\w+@(.+)/s.exec(value)?.[1] ?? []),
      ...forms.flatMap((value) => /^[^=]*=[@<]"?([^;"]+)/s.exec(value)?.[1] ?? []),
      ...options.values('-T --upload-file'),
    ],
    isPost: /^(?:POST|PUT|PATCH)$/i.test(options.value('-X --request') ?? ''),
  };
}

function copying(operands: string[]): Partial<Transfer> {
  const isUpload = isRemote(operands.at(-1) ?? '');
  const files = isUpload ? operands.filter((word) => !isRemote(word)) : [];
  return { addresses: operands.filter(isRemote), files };
}
