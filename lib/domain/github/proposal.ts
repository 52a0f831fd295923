/** What a `create-pr` step proposes, and in which words. */
import { paragraphs } from '../agents/briefing.ts';
import { valueAt } from '../events/schema.ts';
import type { CreatePullRequest } from '../flows/schema.ts';
import { ownBranch } from '../jobs/git-policy.ts';
import type { RunRow } from '../runs/schema.ts';
import type { StepWithJob } from '../runs/store.ts';
import { shorten } from '../texts/schema.ts';
import { asText } from './inert-text.ts';
import { markOf } from './marks.ts';

/** GitHub's limits are 256 and 65,536 characters. The mark needs a little room. */
const LONGEST_TITLE = 256;
const LONGEST_BODY = 65_000;
const LONGEST_SUMMARY = 1000;

export interface Proposal {
  head: string;
  title: string;
  body: string;
  /** It starts the body, and tells this run's pull request from one that was there before. */
  mark: string;
  draft: boolean;
  /** The branch was to come from a step, and none has had anything to push. */
  mayBeUnborn: boolean;
}

export function proposalOf(
  run: RunRow,
  action: CreatePullRequest,
  earlier: StepWithJob[],
): Proposal {
  const pushers = earlier
    .map(({ job }) => job)
    .filter(({ git }) => git.push !== 'never' && [null, git.branch].includes(action.head));
  const pushed = pushers.findLast(({ resolved_git }) => resolved_git?.pushed)?.resolved_git;
  const mark = markOf(`run ${run.id}`);
  const text = shorten(action.body ?? describe(run, earlier), LONGEST_BODY);
  return {
    head: pushed?.resolved_branch ?? action.head ?? ownBranch(run.job_id),
    title: shorten(action.title ?? `Changes from the ${run.kind} ${run.name}`, LONGEST_TITLE),
    body: paragraphs([mark, text]),
    mark,
    draft: action.draft,
    mayBeUnborn: !pushed && (action.head === null || pushers.length > 0),
  };
}

function describe({ id, kind, name, event }: RunRow, earlier: StepWithJob[]): string {
  const at = (...path: string[]): unknown => valueAt(event?.payload_json, ['issue', ...path]);
  const issue = event?.type.startsWith('github.issue') && !at('pull_request') && at('number');
  const summaries = earlier.flatMap(({ type, job: { result_summary } }) =>
    type === 'agent' && result_summary ? `- ${asText(result_summary, LONGEST_SUMMARY)}` : [],
  );
  return paragraphs([
    typeof issue === 'number' ? `Closes #${issue}.` : '',
    summaries.join('\n'),
    `Cirrata opened this in \`${id}\`, a run of the ${kind} \`${name}\`.`,
  ]);
}
