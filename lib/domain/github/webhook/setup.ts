/** Setting a project's webhook up, and trying it out. */
import { z } from 'zod';
import { actorOf, type Context } from '../../context.ts';
import { CannotRun } from '../../errors.ts';
import { recordEvent } from '../../events/record.ts';
import type { EventFacts } from '../../events/schema.ts';
import { events } from '../../events/store.ts';
import type { ProjectRow } from '../../projects/schema.ts';
import { requireProject } from '../../projects/store.ts';
import { lookUpHead } from '../../repositories/head.ts';
import { WEBHOOK_SECRET } from '../../secrets/rules.ts';
import { ensureSecrets, exportSecrets } from '../../secrets/shareable.ts';
import { SECOND } from '../../time.ts';
import { callGitHub } from '../connect.ts';
import type { RepositoryApi } from '../repository-api.ts';
import { TAKEN_EVENTS } from './payloads.ts';
import { lookAgainWrites, webhookSecretOf } from './receive.ts';
import type { Setup, Status, Trial } from './requests.ts';

/** Well inside the time of an API request. */
const HOOK_TIMEOUT_MS = 15 * SECOND;
/** A project's other events may be many, and none of them is wanted. */
const EVENTS_SEARCHED = 200;
const EVENTS_PER_READ = 20;

const Hook = z.object({ id: z.int(), config: z.object({ url: z.string().optional() }) });

/** `apiUrl` is where GitHub reaches this API. */
export async function setUpWebhook(
  context: Context,
  reference: string,
  apiUrl: string,
): Promise<Setup> {
  const project = await requireProject(context, reference);
  await ensureSecrets(context, project.id, [WEBHOOK_SECRET]);
  const [exported] = (await exportSecrets(context, project.id, [WEBHOOK_SECRET])).data;
  if (!exported) throw new Error(`${WEBHOOK_SECRET} was not exported.`);
  const entry = { ...entryOf(project, apiUrl), secret: exported.value };
  const asking = { purpose: 'hooks', signal: AbortSignal.timeout(HOOK_TIMEOUT_MS) } as const;
  const saved = await callGitHub(context, project, asking, (api) => saveHook(api, project, entry));
  if (saved.is === 'answered') return { ...entry, hook: saved.value, problem: null };
  return { ...entry, hook: 'by_hand', problem: saved.reason };
}

/** A hook is the project's by its path, so one that leads to an earlier address is put right. */
async function saveHook(
  api: RepositoryApi,
  project: ProjectRow,
  { webhook_url: url, secret }: Pick<Setup, 'webhook_url' | 'secret'>,
): Promise<Setup['hook']> {
  const config = { url, secret, content_type: 'json', insecure_ssl: '0' };
  const settings = { config, events: TAKEN_EVENTS, active: true };
  for await (const hook of api.list('GET /hooks', {}, Hook)) {
    if (!hook.config.url?.endsWith(pathOf(project))) continue;
    await api.send('PATCH /hooks/{hook_id}', { hook_id: hook.id, ...settings });
    return 'updated';
  }
  await api.send('POST /hooks', { name: 'web', ...settings });
  return 'created';
}

export async function webhookStatus(
  context: Context,
  reference: string,
  apiUrl: string,
): Promise<Status> {
  const project = await requireProject(context, reference);
  return {
    ...entryOf(project, apiUrl),
    configured: (await webhookSecretOf(context, project.id)) !== null,
    last_delivery: await lastDelivery(context, project.id),
  };
}

async function lastDelivery(
  context: Context,
  project_id: string,
): Promise<Status['last_delivery']> {
  const options = {
    index: 'gsi1',
    descending: true,
    limit: EVENTS_SEARCHED,
    pageSize: EVENTS_PER_READ,
  } as const;
  for await (const { id, type, created_at, ...event } of context.table.rows(
    events,
    { project_id },
    options,
  )) {
    if (event.source === 'github' && event.emitted_by === null) return { id, type, created_at };
  }
  return null;
}

/** It starts real runs. Since it has a sender, none of them reports to GitHub. */
export async function sendTestPush(context: Context, reference: string): Promise<Trial> {
  const project = await requireProject(context, reference);
  const { branch, head, error } = await lookUpHead(context, project);
  if (error !== null) throw new CannotRun(error);
  const { id: caller } = actorOf(context);
  const facts: EventFacts = {
    project_id: project.id,
    type: 'github.push',
    source: 'github',
    ref_branch: branch,
    ref_sha: head,
    actor_type: 'user',
    actor_id: caller,
    emitted_by: caller,
    payload_json: { ref: `refs/heads/${branch}`, after: head, deleted: false },
  };
  const { event } = await recordEvent(context, facts, {
    alongWith: async () => ({ writes: await lookAgainWrites(context, project.id), errands: [] }),
  });
  return { ok: true, event_id: event.id, ref_branch: branch, ref_sha: head };
}

function entryOf(
  project: ProjectRow,
  apiUrl: string,
): Pick<Status, 'webhook_url' | 'events' | 'repo_url'> {
  const webhook_url = apiUrl.replace(/\/+$/, '') + pathOf(project);
  return { webhook_url, events: TAKEN_EVENTS, repo_url: project.repo_url };
}

function pathOf({ id }: ProjectRow): string {
  return `/integrations/github/events/${id}`;
}
