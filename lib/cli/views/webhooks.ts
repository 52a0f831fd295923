import type {
  Delivery,
  NewReplay,
  ReplayPreview,
  ReplayStatus,
  Webhook,
} from '../../domain/webhooks/schema.ts';
import { fields, table } from '../terminal/table.ts';
import type { Line } from '../terminal/text.ts';
import { age } from './time.ts';

export function webhookTable(webhooks: Webhook[]): Line[] {
  const rows = webhooks.map(({ id, active, project_id, events, url }) => [
    id,
    active ? 'active' : 'disabled',
    project_id ?? 'all',
    events.join(','),
    url,
  ]);
  return table(['WEBHOOK', 'STATE', 'PROJECT', 'EVENTS', 'URL'], rows);
}

export function webhookDetails(webhook: Webhook): Line[] {
  return fields({
    Webhook: webhook.id,
    URL: webhook.url,
    Project: webhook.project_id ?? "all of the org's",
    Events: webhook.events.join(', '),
    Filter: Object.keys(webhook.filter).length > 0 ? JSON.stringify(webhook.filter) : null,
    State: webhook.active ? 'active' : `disabled. ${webhook.disabled_reason}`,
    'Failures in a row': webhook.failures > 0 ? String(webhook.failures) : null,
  });
}

export function deliveryTable(deliveries: Delivery[]): Line[] {
  const rows = deliveries.map((one) => [
    one.event_id ?? one.id,
    one.event_type,
    one.status,
    String(one.attempts),
    age(one.created_at),
    one.error ?? String(one.response_status ?? ''),
  ]);
  return table(['EVENT', 'TYPE', 'STATUS', 'TRIES', 'AGE', 'ANSWER'], rows);
}

export function replayDetails(answer: NewReplay | ReplayPreview): Line[] {
  const rest = answer.next_event_id && `add --from-event ${answer.next_event_id}`;
  if ('replay_id' in answer) {
    return fields({
      Replay: answer.replay_id,
      Events: String(answer.requested),
      'To send': String(answer.requested - answer.deduplicated),
      Progress: `add --status ${answer.replay_id}`,
      'For the rest': rest,
    });
  }
  return fields({
    Events: String(answer.event_count),
    'Would send': String(answer.event_count - answer.would_deduplicate),
    Earliest: answer.earliest,
    Latest: answer.latest,
    'For the rest': rest,
  });
}

export function replayProgress(replay: ReplayStatus): Line[] {
  return fields({
    Replay: replay.replay_id,
    Status: `${replay.status}, ${replay.processed} of ${replay.requested}`,
    Delivered: String(replay.replayed),
    'Not sent again': String(replay.deduplicated),
    Failed: String(replay.failed),
  });
}
