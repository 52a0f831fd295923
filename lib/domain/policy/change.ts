/** The one way in which a caller changes a policy. */
import type { Write } from '../../aws/row-type.ts';
import { retryOnConflict } from '../../aws/table.ts';
import { orgPlace } from '../access/actor.ts';
import { accessAuditWrite } from '../access/audit.ts';
import { LONGEST_ACTIVITY_TEXT } from '../activity/schema.ts';
import { actorOf, type Context } from '../context.ts';
import { Conflict } from '../errors.ts';
import { requireOrg } from '../orgs/store.ts';
import type { Change } from './answers.ts';
import { differences } from './differences.ts';
import { directoryOf } from './directory.ts';
import type { Draft } from './draft.ts';
import { requireChangeHeld } from './holding.ts';
import { requireRoom } from './limits.ts';
import type { Policy } from './schema.ts';
import { emptyPolicy, policies, policyOf } from './store.ts';

/** A transaction holds 100 rows, and the policy is one. */
const MOST_ENTRIES = 99;

export async function readPolicy(context: Context, orgReference: string): Promise<Policy> {
  return await policyOf(context, (await requireOrg(context, orgReference)).id);
}

export async function draftOf(context: Context, policy: Policy): Promise<Draft> {
  return {
    policy: structuredClone(policy),
    directory: await directoryOf(context, policy.org_id),
    by: actorOf(context).id,
    now: context.now(),
    newId: (prefix): string => `${prefix}_${context.randomHex(20)}`,
  };
}

/**
 * Stores what `edit` makes of the policy, with its audit entries, if the caller holds all that it
 * gives and takes. Whoever leaves the org meanwhile rewrites the row, and so makes this start over.
 */
export async function changePolicy<Result>(
  context: Context,
  orgReference: string,
  edit: (draft: Draft) => Result | Promise<Result>,
): Promise<Result> {
  const { id: org_id } = await requireOrg(context, orgReference);
  const attempt = async (): Promise<Result> => {
    const stored = await context.table.get(policies, { org_id });
    const before = stored ?? emptyPolicy(org_id);
    const draft = await draftOf(context, before);
    const result = await edit(draft);
    const changes = differences(before, draft.policy, draft.directory);
    if (changes.length === 0) return result;
    requireChangeHeld(actorOf(context), before, draft.policy);
    requireRoom(draft.policy);
    const audit = auditWrites(context, org_id, changes);
    if (!stored) {
      // With no row to rewrite, a departure would go unseen.
      await context.table.commit([policies.create(before)]);
      return await attempt();
    }
    await context.table.commit([policies.replace({ ...draft.policy, rev: stored.rev }), ...audit]);
    return result;
  };
  return await retryOnConflict(attempt);
}

/** An entry for each change or, where they are too many for that, a line. */
function auditWrites(context: Context, org_id: string, changes: Change[]): Write[] {
  const entries =
    changes.length <= MOST_ENTRIES
      ? changes.map(({ kind, action, ...rest }) => ({ ...rest, action: `${kind}.${action}` }))
      : pagesOf(changes).map((text) => ({ action: 'policy.change', target: org_id, text }));
  if (entries.length > MOST_ENTRIES) {
    throw new Conflict(
      'These changes are more than one transaction can record. Make them in parts.',
    );
  }
  return entries.map((entry) => accessAuditWrite(context, orgPlace(org_id), entry));
}

function pagesOf(changes: Change[]): string[] {
  const pages: string[] = [];
  for (const { text } of changes) {
    const fits = (pages.at(-1)?.length ?? Infinity) + text.length < LONGEST_ACTIVITY_TEXT;
    pages.push(fits ? `${pages.pop()}\n${text}` : text);
  }
  return pages;
}
