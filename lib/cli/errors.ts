import { ApiError } from '../client/api-client.ts';
import { messageOf } from '../domain/errors.ts';
import { UnusableDataFolder } from '../local/errors.ts';

export const EXIT = { done: 0, failed: 1, wrongUsage: 2 } as const;

/** The command line, or a file that it names, is wrong. Nothing has been changed. */
export class UsageError extends Error {}

const ALWAYS_BAD_INPUT = [400, 413];
/** These are bad input where they name a field, and otherwise a matter of timing. */
const SOMETIMES_BAD_INPUT = [404, 409];
/** The API starts each complaint with its field, and joins complaints with a semicolon. */
const NAMED_FIELD = /(?<=^|; )(?:Idempotency-Key|[a-z_]+(?:\.[^\s:]+)*)(?=: )/g;

/** The fields whose flag is not their own name with dashes. */
const FLAG_OF_FIELD: [field: RegExp, flag: string][] = [
  [/^repo_url$/, '--repo'],
  [/^project_id$/, '--project'],
  [/^org_id$/, '--org'],
  [/^parent_id$/, '--parent'],
  [/^agent_id$/, '--agent'],
  [/^Idempotency-Key$/, '--idempotency-key'],
  [/^issue_type$/, '--type'],
  [/^close_reason$/, '--reason'],
  [/^labels\b/, '--labels'],
  [/^env_overrides\b/, '--env-override'],
  [/^harness_options\.model$/, '--model'],
  [/^hints\.timeout_seconds$/, '--timeout'],
  [/^git\.land$/, '--land'],
  [/^scopes\b/, '--scopes'],
  [/^ttl_(days|hours)$/, '--ttl'],
];

/** How to get the administrator's key, which the deployment itself always has. */
export const WHERE_THE_KEY_IS =
  '`cirrata auth login --aws` reads it from AWS, and `cirrata up` saves a local one at each start.';

/** What to tell the user of an error in a command that has these `flags`. */
export function explain(error: unknown, flags: string[]): { message: string; exitCode: number } {
  if (isWrongUsage(error)) {
    const message = error.message.replace(NAMED_FIELD, (field) => withFlag(field, flags));
    return { message, exitCode: EXIT.wrongUsage };
  }
  const remedy = error instanceof ApiError ? remedyFor(error, flags) : null;
  return { message: [messageOf(error), remedy ?? []].flat().join(' '), exitCode: EXIT.failed };
}

function remedyFor(error: ApiError, flags: string[]): string | null {
  if (error.code === 'unreachable') {
    return 'Start it with `cirrata up`, or check CIRRATA_URL and the profile (`cirrata profile list`).';
  }
  if (error.status === 429) {
    return error.retryAfterMs === null
      ? 'There are too many requests. Try again in a minute.'
      : "The deployment's operator can raise the limit.";
  }
  // A command that takes an address is signing in, so no saved token is to blame.
  if (flags.includes('--api-url')) return null;
  if (error.code === 'unauthenticated') return remedyForRefusedToken(error);
  return error.code === 'forbidden' ? remedyForLackOfRights(error, flags) : null;
}

function remedyForRefusedToken({ message }: ApiError): string {
  if (process.env.CIRRATA_TOKEN) return 'It came from CIRRATA_TOKEN, which outranks any profile.';
  const source = 'It came from the saved profile (`cirrata profile show`).';
  if (message.includes('auth login')) return source;
  return `${source} If the administrator's key has been rotated, ${WHERE_THE_KEY_IS}`;
}

function remedyForLackOfRights({ message }: ApiError, flags: string[]): string {
  const narrower = ['--project', '--org'].filter((flag) => flags.includes(flag));
  return message.includes('the whole deployment') && narrower.length > 0
    ? `Name one of yours with ${narrower.join(' or ')}.`
    : '`cirrata auth status` shows who you are, and your roles.';
}

function isWrongUsage(error: unknown): error is Error {
  if (error instanceof UsageError || error instanceof UnusableDataFolder) return true;
  if (!(error instanceof ApiError) || error.status === null) return false;
  const namesField = error.message.search(NAMED_FIELD) === 0;
  return (
    ALWAYS_BAD_INPUT.includes(error.status) ||
    (SOMETIMES_BAD_INPUT.includes(error.status) && namesField)
  );
}

function withFlag(field: string, flags: string[]): string {
  const flag =
    FLAG_OF_FIELD.find(([pattern]) => pattern.test(field))?.[1] ??
    `--${field.replace(/[._]/g, '-')}`;
  if (!flags.includes(flag)) return field;
  return flag === `--${field}` ? flag : `${flag} (${field})`;
}
