import type { Context } from '../context.ts';
import { projects } from '../projects/store.ts';
import { recordEvent } from './record.ts';
import { AppEventDetail, EventType } from './requests.ts';

interface AppEvent {
  /** EventBridge's, which is the same if a rule fires twice. */
  id: string;
  source: string;
  type: string;
  detail: unknown;
}

/** Whoever may put events on the bus may do so for every project. */
export async function hearAppEvent(context: Context, event: AppEvent): Promise<void> {
  const { project_id, payload, dedupe_key } = AppEventDetail.parse(event.detail);
  const project = await context.table.get(projects, { id: project_id });
  if (!project || project.deleted) {
    return context.log.warn('An event names no project', { project_id, type: event.type });
  }
  await recordEvent(
    context,
    {
      project_id,
      type: EventType.parse(event.type),
      source: 'app',
      actor_type: 'app',
      actor_id: event.source,
      payload_json: payload ?? null,
      dedupe_key: dedupe_key ?? event.id,
    },
    { isPublished: true },
  );
}
