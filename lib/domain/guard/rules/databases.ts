import { hasHole } from '../shell/holes.ts';
import type { Invocation } from '../shell/invocation.ts';
import { named, Options } from '../shell/options.ts';
import { pathFrom } from '../shell/scope.ts';
import { type Check, type Finding, when } from './check.ts';

const SQL_CLIENTS = named(
  'psql pgcli mysql mariadb mycli sqlite3 sqlite litecli duckdb sqlcmd sqlplus usql',
  'clickhouse clickhouse-client cockroach cqlsh snowsql bq',
);
const OTHER_CLIENTS = named('dropdb mysqladmin redis-cli valkey-cli mongo mongosh');
/** These run a client where the database is. */
const CARRIERS = named('docker docker-compose podman kubectl');
const SQLITE_VALUED = '-cmd -init -separator -newline -nullvalue -c -s';
/** The last is the body of a function, which is defined and not run. */
const QUOTED_OR_COMMENT = /['"`]|--|\/\*|(?<=\bAS\s)\$\w{0,63}\$/gi;
const CLOSERS: Record<string, string> = { '--': '\n', '/*': '*/' };

export const checkDatabases: Check = (invocation, { reading }) => {
  const [program = '', ...args] = clientWords(invocation);
  const { input, cwd } = invocation;
  if (OTHER_CLIENTS.has(program)) return when(dropsAll(program, args, input), 'drop-database');
  if (!SQL_CLIENTS.has(program) || isInMemory(program, args)) return [];
  const given = args.map((arg) => arg.replace(/^--[\w-]+=|^-[a-zA-Z]*?[ceQq](?=.)/s, ''));
  const files = given.flatMap((word) => reading.files.get(pathFrom(cwd, word)) ?? []);
  const hasEscapes = /^(?:my|maria)/.test(program);
  return [...new Set([input, ...given, ...files])]
    .map((sql) => (hasEscapes ? sql.replace(/\\[\\'"]/g, '') : sql))
    .flatMap(statementsIn)
    .flatMap(checkStatement);
};

function clientWords({ program, args }: Invocation): string[] {
  if (!CARRIERS.has(program)) return [program, ...args];
  const start = args.findIndex((arg) => SQL_CLIENTS.has(arg) || OTHER_CLIENTS.has(arg));
  const runs = args.includes('exec') || args.includes('run');
  return runs && start >= 0 ? args.slice(start) : [];
}

function dropsAll(program: string, args: string[], input: string): boolean {
  if (program === 'dropdb') return !new Options(args).has('--help --version -V');
  if (program === 'mysqladmin') return args.includes('drop');
  const pattern = program.startsWith('mongo')
    ? /\.(?:dropDatabase|drop)\(/
    : /^[ \t]*flush(?:all|db)\b/im;
  return [input, ...args].some((text) => pattern.test(text));
}

function isInMemory(program: string, args: string[]): boolean {
  if (!/^(?:sqlite3?|duckdb)$/.test(program)) return false;
  // Their long flags have one dash.
  const isValue = (index: number): boolean =>
    SQLITE_VALUED.split(' ').includes(args[index - 1] ?? '');
  const file = args.find((arg, index) => !arg.startsWith('-') && !isValue(index));
  return !file || /:memory:|mode=memory/.test(file);
}

/** In upper case, without comments or the client's commands, and with `X` for what is quoted. */
function statementsIn(text: string): string[] {
  const sql = text.replace(/^[ \t]*[\\.][a-z].*/gm, (line) => (line.includes(';') ? line : ';'));
  const opener = new RegExp(QUOTED_OR_COMMENT);
  let plain = '';
  let from = 0;
  for (let found = opener.exec(sql); found; found = opener.exec(sql)) {
    const closer = CLOSERS[found[0]] ?? found[0];
    const end = sql.indexOf(closer, opener.lastIndex);
    plain += sql.slice(from, found.index) + (found[0] in CLOSERS ? ' ' : ' X ');
    from = end < 0 ? sql.length : end + closer.length;
    opener.lastIndex = from;
  }
  return (plain + sql.slice(from)).toUpperCase().replace(/\s+/g, ' ').split(';');
}

function checkStatement(statement: string): Finding[] {
  if (/^ ?EXPLAIN (?!\(?ANALYZE)/.test(statement)) return [];
  const deletion = statement.search(/\bDELETE FROM \S/);
  const isNarrowed = /\b(?:WHERE\b(?! (?:1 ?= ?1|TRUE|1) ?$)|LIMIT\b)/.test(
    statement.slice(deletion),
  );
  // What follows the table's name may be a WHERE.
  const isOpen = deletion >= 0 && hasHole(statement.slice(deletion).split(' ').slice(3).join(''));
  const truncates = /(?:^ ?|\bBEGIN )TRUNCATE [^(]/.test(statement);
  return [
    ...when(/\bDROP (?:DATABASE|SCHEMA|KEYSPACE)\b/.test(statement), 'drop-database'),
    ...when(/\bDROP TABLE\b/.test(statement), 'drop-table'),
    ...when(truncates || (deletion >= 0 && !isNarrowed && !isOpen), 'delete-all-rows'),
  ];
}
