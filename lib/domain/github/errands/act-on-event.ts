/** Follows a label, a mention, a review or a failed check, and writes on the event what came of it. */
import type { Write } from '../../../aws/row-type.ts';
import { retryOnConflict } from '../../../aws/table.ts';
import type { Context } from '../../context.ts';
import type { Outcome, Performer, Turn } from '../../errands/outcome.ts';
import {
  commitWithErrands,
  type Errand,
  errands,
  newErrand,
  sendErrand,
} from '../../errands/store.ts';
import { Refusal } from '../../errors.ts';
import { type Evaluation, type Event, withEvaluations } from '../../events/schema.ts';
import { events } from '../../events/store.ts';
import { HarnessName, MODEL_PROVIDER } from '../../harnesses/catalog.ts';
import type { ProjectRow } from '../../projects/schema.ts';
import { requireProject } from '../../projects/store.ts';
import { settingsOf } from '../../repositories/store.ts';
import { type RunRow, runIdOf } from '../../runs/schema.ts';
import { startRun } from '../../runs/start.ts';
import { findCredential } from '../../secrets/resolve.ts';
import { readKeyring } from '../../secrets/scopes.ts';
import { DAY, elapsed, later, MINUTE } from '../../time.ts';
import { BranchBusy, Declined } from '../answering/declined.ts';
import { examine, type Finding } from '../answering/examine.ts';
import { FLOW_NAMES, flowFor } from '../answering/flows.ts';
import { isBusy, roundWrites } from '../answering/rounds.ts';
import { type Summons, summonsIn } from '../answering/summons.ts';
import { callGitHub } from '../connect.ts';
import { ownPulls } from '../store.ts';
import { commentErrand, postComment } from './comment.ts';

const EVALUATION_TYPE = 'github';
const LOOK_AGAIN_MS = MINUTE;
/** A round that takes longer is waiting for a person. */
const LONGEST_WAIT_MS = DAY;
const DONE: Outcome = { isDone: true };

const REPLIES: Record<Summons['is'], string> = {
  request: 'Cirrata is working on this',
  review: 'Cirrata is working on the review',
  check: 'Cirrata is working on the failed check',
};

interface Matter {
  project: ProjectRow;
  event: Event;
  summons: Summons;
}

export const actOnGitHubEvent: Performer = async (context, turn) => {
  const { project_id = '', event_id: id } = turn.facts;
  if (id === undefined) return await postComment(context, turn);
  const event = await context.table.get(events, { project_id, id });
  const summons = event && summonsIn(event);
  if (!event || !summons || isSettled(event)) return DONE;
  const matter = { project: await requireProject(context, project_id), event, summons };
  try {
    return await follow(context, matter, turn);
  } catch (error) {
    if (error instanceof BranchBusy) return await wait(context, matter, error);
    if (error instanceof Declined) return await decline(context, matter, error);
    if (error instanceof Refusal)
      return await decline(context, matter, new Declined(error.message));
    throw error;
  }
};

function isSettled({ triggers_evaluated }: Event): boolean {
  return triggers_evaluated?.some(({ type }) => type === EVALUATION_TYPE) ?? false;
}

async function follow(
  context: Context,
  matter: Matter,
  { facts, signal, isLast }: Turn,
): Promise<Outcome> {
  const { project, summons } = matter;
  if (project.deleted) throw new Declined('The project has been deleted.');
  const hasWaited = facts.waits_at !== undefined;
  if (hasWaited) {
    const pull = await context.table.get(ownPulls, {
      project_id: project.id,
      number: Number(facts.waits_at),
    });
    if (await isBusy(context, pull)) throw new BranchBusy(Number(facts.waits_at));
  }
  const found = await callGitHub(context, project, { purpose: 'pull requests', signal }, (api) =>
    examine({ context, project, api, hasWaited }, summons),
  );
  if (found.is === 'unavailable' && !isLast) return { isDone: false, notBefore: found.notBefore };
  if (found.is !== 'answered') throw new Declined(found.reason);
  await start(context, matter, found.value);
  return DONE;
}

async function start(context: Context, matter: Matter, finding: Finding): Promise<void> {
  const { project, event } = matter;
  const dedupe_key = `${event.id}/${EVALUATION_TYPE}`;
  const run_id = runIdOf(project.id, dedupe_key);
  const reply = commentErrand(context, {
    project_id: project.id,
    number: String(finding.number),
    purpose: finding.isPull ? 'pull requests' : 'issues',
    topic: run_id,
    comment: `${REPLIES[finding.kind]}, in the run \`${run_id}\`.`,
  });
  const alongWith = async ({ job_id }: RunRow): Promise<Write[]> => [
    ...(await roundWrites(context, project.id, finding, run_id)),
    ...(await evaluationWrites(context, matter, { matched: true, run_id, job_id })),
    errands.create(reply),
  ];
  const flow = flowFor(finding, event.id, await harnessFor(context, project));
  const definition = { flow, environments: {}, manifest_hash: null };
  await startRun(context, project, definition, {
    // Someone with write access has asked for it, and it is on no fork's code.
    event: { ...event, is_foreign: false },
    dedupe_key,
    inputs: finding.inputs,
    alongWith,
  });
  await sendErrand(context, reply);
}

/** Null leaves it to the manifest, unless that would have bash run the prompt. */
async function harnessFor(context: Context, project: ProjectRow): Promise<HarnessName | null> {
  if ((await settingsOf(context, project.id)).harness !== 'script') return null;
  const keyring = await readKeyring(context, project, null);
  const hasKey = (harness: HarnessName): boolean => {
    const provider = MODEL_PROVIDER[harness];
    return provider !== null && findCredential(keyring, provider) !== null;
  };
  return HarnessName.options.find(hasKey) ?? 'claude';
}

/** As a new errand, since waiting is no failure and must not use up tries. */
async function wait(context: Context, matter: Matter, { number }: BranchBusy): Promise<Outcome> {
  const { project_id, id: event_id, created_at } = matter.event;
  const now = context.now();
  if (elapsed(created_at, now) > LONGEST_WAIT_MS) {
    return await decline(
      context,
      matter,
      new Declined(`The earlier work on #${number} has not ended within a day.`),
    );
  }
  const next = newErrand(context, 'github event', {
    project_id,
    event_id,
    waits_at: String(number),
  });
  return { isDone: true, writes: [errands.create({ ...next, due_at: later(now, LOOK_AGAIN_MS) })] };
}

async function decline(
  context: Context,
  matter: Matter,
  { message, reply }: Declined,
): Promise<Outcome> {
  const place = { project_id: matter.project.id, purpose: 'pull requests' } as const;
  const replies: Errand[] = reply
    ? [
        commentErrand(context, {
          ...place,
          ...reply,
          number: String(reply.number),
          comment: message,
        }),
      ]
    : [];
  await retryOnConflict(async () => {
    const writes = await evaluationWrites(context, matter, { matched: false, reason: message });
    await commitWithErrands(context, { writes, errands: replies });
  });
  return DONE;
}

/** The brain may be adding the triggers' meanwhile, so the event is read anew. */
async function evaluationWrites(
  context: Context,
  { event, summons }: Matter,
  verdict: Omit<Evaluation, 'type' | 'name'>,
): Promise<Write[]> {
  const current = await context.table.get(events, event);
  const evaluation = { type: EVALUATION_TYPE, name: FLOW_NAMES[summons.is], ...verdict };
  return current ? [events.replace(withEvaluations(current, [evaluation], context.now()))] : [];
}
