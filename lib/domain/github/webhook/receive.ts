import { createHash } from 'node:crypto';
import { z } from 'zod';
import type { Write } from '../../../aws/row-type.ts';
import type { Context } from '../../context.ts';
import { type Change, newErrand } from '../../errands/store.ts';
import { Unauthenticated } from '../../errors.ts';
import { announceEvent } from '../../events/record.ts';
import type { Event, EventFacts } from '../../events/schema.ts';
import { Values } from '../../flows/schema.ts';
import type { ProjectRow } from '../../projects/schema.ts';
import { projects } from '../../projects/store.ts';
import { repositoryOf, repositoryWrites } from '../../repositories/store.ts';
import { WEBHOOK_SECRET } from '../../secrets/rules.ts';
import { type SecretRow, secrets, secretValue } from '../../secrets/store.ts';
import { LONG_AGO } from '../../time.ts';
import { summonsIn } from '../answering/summons.ts';
import { type Delivery, isSignedWith, isTaken, jsonOf, readHappening } from './delivery.ts';
import { isDeletion, repositoryNameIn } from './facts.ts';
import { findFacts } from './origin.ts';
import { EVENT_TYPE_PREFIX, type Happening } from './payloads.ts';

export const Receipt = z.object({
  ok: z.literal(true),
  event_id: z.string().nullable(),
  is_repeat: z.boolean().meta({ description: 'It has come before, and starts nothing.' }),
  ignored: z.string().optional().meta({ description: 'Why no event was made of it.' }),
});
export type Receipt = z.infer<typeof Receipt>;

export async function receiveDelivery(
  context: Context,
  projectId: string,
  delivery: Delivery,
): Promise<Receipt> {
  const project = await requireProof(context, projectId, delivery);
  if (!isTaken(delivery.name)) return ignoring(`Cirrata takes no ${delivery.name} events.`);
  const json = jsonOf(delivery);
  const happening = readHappening(delivery.name, json);
  const { repository, sender } = happening.payload;
  const [theirs, ours] = [repository?.full_name, repositoryNameIn(project.repo_url)];
  if (theirs && ours && theirs.toLowerCase() !== ours.toLowerCase()) {
    return ignoring(`It is about ${theirs}, and the project's repository is ${ours}.`);
  }
  const facts: EventFacts = {
    project_id: project.id,
    type: EVENT_TYPE_PREFIX + happening.name,
    source: 'github',
    actor_type: sender?.type === 'Bot' ? 'app' : 'user',
    actor_id: sender?.login ?? null,
    payload_json: payloadOf(happening),
    // No header is signed, so a replay can have any delivery id, and any event's name.
    dedupe_key: createHash('sha256').update(json).digest('hex'),
    ...(await findFacts(context, project, happening)),
  };
  const alongWith = (event: Event): Promise<Change> => changeFor(context, project, event);
  const { event, isNew } = await announceEvent(context, facts, { alongWith });
  return { ok: true, event_id: event.id, is_repeat: !isNew };
}

/** Only the project's own counts: with an org's, one repository's hook could speak for another. */
export function webhookSecretOf(context: Context, projectId: string): Promise<SecretRow | null> {
  return context.table.get(secrets, {
    scope_type: 'project',
    scope_id: projectId,
    key: WEBHOOK_SECRET,
  });
}

/** One answer for every failure, so that it tells no stranger which projects there are. */
async function requireProof(context: Context, id: string, delivery: Delivery): Promise<ProjectRow> {
  const [project, row] = await Promise.all([
    context.table.get(projects, { id }),
    webhookSecretOf(context, id),
  ]);
  const secret = row && (await secretValue(context, row));
  if (project && !project.deleted && secret && isSignedWith(secret, delivery)) return project;
  throw new Unauthenticated(
    `X-Hub-Signature-256: the body is not signed with the ${WEBHOOK_SECRET} of such a project. ` +
      'Run `cirrata github setup`.',
  );
}

function ignoring(reason: string): Receipt {
  return { ok: true, event_id: null, is_repeat: false, ignored: reason };
}

function payloadOf({ name, payload }: Happening): Values {
  return Values.parse(name === 'push' ? { ...payload, deleted: isDeletion(payload) } : payload);
}

async function changeFor(context: Context, project: ProjectRow, event: Event): Promise<Change> {
  const isToOwnBranch =
    event.type === 'github.push' && event.ref_branch === (project.branch ?? event.ref_branch);
  const facts = { project_id: project.id, event_id: event.id };
  return {
    writes: isToOwnBranch ? await lookAgainWrites(context, project.id) : [],
    errands: summonsIn(event) ? [newErrand(context, 'github event', facts)] : [],
  };
}

/** The brain then looks at the head, and syncs, before it holds the event against the triggers. */
export async function lookAgainWrites(context: Context, projectId: string): Promise<Write[]> {
  const before = await repositoryOf(context, projectId);
  // Null holds new jobs back as well. It is written all the same, to undo a look that is under way.
  return repositoryWrites(before, { ...before, checked_at: before.checked_at && LONG_AGO });
}
