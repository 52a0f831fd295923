/** Which events call for the agent with no trigger in the manifest. Who may call is asked later. */
import type { Event } from '../../events/schema.ts';
import { EVENT_TYPE_PREFIX, Happening, type PayloadOf } from '../webhook/payloads.ts';

const LABEL = 'cirrata';
/** Not in an address, and not the start of another's name or of a team's. */
const MENTION = /(?<![\w@/.-])@cirrata(?![\w/-]|\.\w)/i;
/** Code, quotations and hidden text mention no one. An open fence runs to the end. */
const NOT_SAID =
  /^ {0,3}(```|~~~)[\s\S]*?(\n {0,3}\1|(?![\s\S]))|`[^`\n]*`|^ {0,3}>.*|<!--[\s\S]*?(-->|(?![\s\S]))/gm;

/** Those that the code may be to blame for. */
const FAILURES = ['failure', 'timed_out'];

export type Summons =
  | { is: 'request'; login: string; number: number; title: string; isPull: boolean }
  | { is: 'review'; login: string; number: number; sha: string; id: number; hasWords: boolean }
  | { is: 'check'; sha: string };

export function summonsIn({ type, payload_json, is_own }: Event): Summons | null {
  const happening = Happening.safeParse({
    name: type.slice(EVENT_TYPE_PREFIX.length),
    payload: payload_json,
  });
  if (!happening.success) return null;
  const { name, payload } = happening.data;
  const login = payload.sender?.login ?? '';
  const request = ({ number, title }: PayloadOf<'issues'>['issue'], isPull: boolean): Summons => ({
    ...{ is: 'request', login, number, isPull },
    title: title ?? '',
  });
  switch (name) {
    case 'issues':
      return isLabelling(payload) ? request(payload.issue, false) : null;
    case 'pull_request':
      return isLabelling(payload) ? request(payload.pull_request, true) : null;
    case 'issue_comment': {
      const { action, issue, comment } = payload;
      const isCalling = action === 'created' && !is_own && mentionsUs(comment.body ?? '');
      return isCalling ? request(issue, Boolean(issue.pull_request)) : null;
    }
    case 'pull_request_review':
      return ofReview(payload, login);
    case 'check_run':
      return ofCheck(payload.action, payload.check_run);
    case 'check_suite':
      return ofCheck(payload.action, payload.check_suite);
    case 'status': {
      // Our own pipelines are checks like any other, but their `error` is a person's cancel.
      const hasFailed = payload.state === 'failure' || (payload.state === 'error' && !is_own);
      return hasFailed ? { is: 'check', sha: payload.sha } : null;
    }
    case 'push':
    case 'ping':
      return null;
  }
}

export function mentionsUs(text: string): boolean {
  return MENTION.test(text.replace(NOT_SAID, ' '));
}

function isLabelling({ action, label }: Pick<PayloadOf<'issues'>, 'action' | 'label'>): boolean {
  return action === 'labeled' && label?.name.toLowerCase() === LABEL;
}

function ofReview(
  { action, review, pull_request }: PayloadOf<'pull_request_review'>,
  login: string,
): Summons | null {
  const asksForWork = ['changes_requested', 'commented'].includes(review.state.toLowerCase());
  if (action !== 'submitted' || !asksForWork) return null;
  const sha = review.commit_id ?? pull_request.head.sha;
  const hasWords = Boolean(review.body?.trim());
  return { is: 'review', login, number: pull_request.number, sha, id: review.id, hasWords };
}

function ofCheck(
  action: string,
  { conclusion, head_sha }: PayloadOf<'check_suite'>['check_suite'],
): Summons | null {
  const hasFailed = action === 'completed' && FAILURES.includes(conclusion ?? '');
  return hasFailed ? { is: 'check', sha: head_sha } : null;
}
