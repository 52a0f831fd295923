import type { Event } from '../../domain/events/schema.ts';
import { fields, table } from '../terminal/table.ts';
import type { Line } from '../terminal/text.ts';
import { age } from './time.ts';

export function eventTable(events: Event[]): Line[] {
  const rows = events.map((event) => [
    event.id,
    event.type,
    event.ref_branch ?? '-',
    age(event.created_at),
    startedBy(event),
  ]);
  return table(['EVENT', 'TYPE', 'BRANCH', 'AGE', 'STARTED'], rows);
}

function startedBy({ status, triggers_evaluated }: Event): string {
  const names = triggers_evaluated?.filter(({ matched }) => matched).map(({ name }) => name);
  return names?.join(', ') || (status === 'pending' ? '(pending)' : '-');
}

export function eventDetails(event: Event): Line[] {
  const summary = fields({
    Event: event.id,
    Type: event.type,
    Source: event.source,
    Status: event.status,
    By: event.actor_id,
    Branch: event.ref_branch,
    Commit: event.ref_sha,
    Environment: event.env_name,
    Created: event.created_at,
    Payload: event.payload_json && JSON.stringify(event.payload_json, null, 2),
  });
  const rows = (event.triggers_evaluated ?? []).map(
    ({ type, name, matched, reason, run_id, job_id }) => [
      `${type} ${name}`,
      matched ? `started ${run_id ?? job_id ?? ''}` : (reason ?? ''),
    ],
  );
  if (rows.length > 0) return [...summary, '', ...table(['TRIGGER OF', 'OUTCOME'], rows)];
  return event.status === 'pending' ? summary : [...summary, '', 'The manifest had no trigger.'];
}
