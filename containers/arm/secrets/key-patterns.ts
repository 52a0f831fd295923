import { RUN_TOKEN } from '../desk/run-token.ts';
import { looksRandom } from './randomness.ts';

/** `value` is the key itself, and lies at `start`. */
export interface KeyMatch {
  kind: string;
  start: number;
  value: string;
}

/** Looser than secretlint's rules, which want each issuer's exact length. */
const PREFIXED_KEYS: [kind: string, pattern: RegExp][] = [
  ['an AWS access key', /(?<![A-Za-z\d+])(?:AKIA|ASIA)[A-Z\d]{16}(?![A-Za-z\d+])/g],
  ['a GitHub token', /gh[pousr]_[A-Za-z\d]{30,255}/g],
  ['a GitLab token', /glpat-[\w-]{20,255}/g],
  ['a Slack token', /xox[a-z]-(?=[\w-]{0,20}\d{4})[A-Za-z\d-]{10,255}/g],
  ['an Anthropic key', /sk-ant-[\w-]{20,255}/g],
  ['a Stripe key', /[sr]k_live_[A-Za-z\d]{16,255}/g],
  ['a Google API key', /\bAIza[\w-]{35}(?![\w-])/g],
];
/** So short a prefix also starts class names, so the rest has to look random. */
const OPENAI_KEY = /(?<![\w-])sk-[\w-]{32,255}/g;

/** The body may be wrapped, escaped, commented out or joined from strings. */
const PRIVATE_KEY =
  /-----BEGIN [A-Z\d ]{0,20}PRIVATE KEY(?: BLOCK)?-----(?:(?!-----)[\s\S]){0,300}?(?<body>[A-Za-z\d+/]{40}[\w+/=\s\\"'`,#*]{0,12000})/g;
const PASSWORD_IN_URL =
  /:\/\/(?<user>[^\s:/@"'`<>]{0,100}):(?<value>[^\s/@"'`<>]{1,200})@(?<host>[\w.-]{1,255})/dg;
const ASSIGNMENT =
  /(?:secret|passw(?:or)?d|token|credential|key)[\w-]{0,24}\\?["'`]?\]?[ \t]{0,40}(?::=|=>|[:=])[ \t]{0,40}\\?["'`]?(?<value>[\w+/.~-]{20,4000}={0,2})(?![\w(])/dgi;

/** How far back from its telling word a name is read. */
const NAME_CHARACTERS = 40;
const SECRET_NAME =
  /\b(secrets?|passw(or)?d|token|credentials?|(api|access|auth|private|secret|signing|encryption|master) ?key)\b/;
const HARMLESS_NAME =
  /\b(public|pub|publishable|site|cache|next|page|ids?|hash|sha\d*|digest|checksum|fingerprint|address|arn|name|path|file|url|uri)\b/;
/** All sorts of things are called a key, so that name alone counts only with this much base64. */
const BASE64_KEY = /^(?![\da-f]+$)[a-z\d+/]{32,}={0,2}$/i;
const DIGEST = /^(sha\d+|md5)-/;
const LOCK_FILE = /([.-]lock(\.json|\.yaml|file)?|go\.sum|shrinkwrap\.json)$/;

const PLACEHOLDER =
  /example|sample|placeholder|change[-_]?me|redacted|dummy|(?<![a-z])(?:your|fake|here)(?![a-z])|x{5}|0{10}|\*{3}|\.{3}|\$[{(]|\{\{|^[$<]/i;
/** A random password this long counts on any host, even a local one. */
const SHORTEST_DRAWN_PASSWORD = 16;
/** A variable, a word, a short number, or something that calls itself a password. */
const STAND_IN_PASSWORD =
  /^([$%{[(:#]\D.*|.{1,5}|[a-z_-]{1,15}|[A-Z_]+|\d{1,8}|.*(pass|pwd|secret|token|test).{0,8})$/;
const STAND_IN_HOST =
  /^(localhost|127\.[\d.]+|0\.0\.0\.0)$|(^|\.)(example(\.\w+)?|test|invalid|localhost)$/i;

/** A made-up key says so, or is only words between dashes. */
export function isMadeUp(key: string): boolean {
  return PLACEHOLDER.test(key) || !(looksRandom(key) || /[A-Za-z\d]{16}|\d{9}/.test(key));
}

/** The more telling kinds come first. */
export function patternMatches(text: string, path: string): KeyMatch[] {
  const matches = [
    ...PREFIXED_KEYS.flatMap(([kind, pattern]) =>
      matchesOf(kind, pattern, text, ([key]) => !isMadeUp(key)),
    ),
    ...matchesOf('an OpenAI key', OPENAI_KEY, text, ([key]) => looksRandom(key)),
    ...matchesOf('a password in a URL', PASSWORD_IN_URL, text, isRealLogin),
    ...(LOCK_FILE.test(path) ? [] : matchesOf('a secret-like value', ASSIGNMENT, text, isSecret)),
  ];
  const isReal = ({ value }: KeyMatch): boolean =>
    !PLACEHOLDER.test(value) && !RUN_TOKEN.test(value);
  return [...privateKeys(text), ...matches.filter(isReal)];
}

/** The value is the group that holds the secret, or else the whole match. */
function matchesOf(
  kind: string,
  pattern: RegExp,
  text: string,
  isReal: (match: RegExpExecArray) => boolean,
): KeyMatch[] {
  return [...text.matchAll(pattern)].filter(isReal).map((match) => {
    const [start, end] = match.indices?.groups?.value ?? [
      match.index,
      match.index + match[0].length,
    ];
    return { kind, start, value: text.slice(start, end) };
  });
}

function privateKeys(text: string): KeyMatch[] {
  const hasRealBody = ({ groups }: RegExpExecArray): boolean => looksRandom(groups?.body ?? '');
  return matchesOf('a private key', PRIVATE_KEY, text, hasRealBody);
}

function isRealLogin({ groups }: RegExpExecArray): boolean {
  const { user = '', value = '', host = '' } = groups ?? {};
  if (value.length >= SHORTEST_DRAWN_PASSWORD && !/^[$%{]/.test(value) && looksRandom(value)) {
    return true;
  }
  const isElsewhere = host.includes('.') && !STAND_IN_HOST.test(host);
  return isElsewhere && value !== user && !STAND_IN_PASSWORD.test(value);
}

function isSecret(match: RegExpExecArray): boolean {
  const value = match.groups?.value ?? '';
  const before = match.input.slice(Math.max(match.index - NAME_CHARACTERS, 0), match.index);
  const name = `${/[\w-]*$/.exec(before)?.[0]}${/^[\w-]*/.exec(match[0])?.[0]}`
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[_-]/g, ' ')
    .toLowerCase();
  if (HARMLESS_NAME.test(name) || DIGEST.test(value) || !looksRandom(value)) return false;
  return SECRET_NAME.test(name) || (/\bkey$/.test(name) && BASE64_KEY.test(value));
}
