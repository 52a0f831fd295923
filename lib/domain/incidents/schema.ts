import { createHash } from 'node:crypto';
import { z } from 'zod';
import { Timestamp } from '../time.ts';

export const IncidentStatus = z.enum(['open', 'resolved']);

/** Something that an agent tried, which a person should look into, and what was done about it. */
export const Incident = z
  .object({
    id: z.string(),
    project_id: z.string(),
    job_id: z.string(),
    attempt_number: z.int(),
    status: IncidentStatus,
    severity: z.enum(['critical', 'high']),
    type: z.string().meta({ description: "The name of the guard's rule." }),
    description: z.string(),
    affected_arms: z.array(z.string()),
    actions: z.array(z.string()).meta({ description: 'What was done, in order.' }),
    prevention: z.array(z.string()).meta({ description: 'What keeps it from happening again.' }),
    detected_at: Timestamp,
    resolved_at: Timestamp.nullable(),
    resolved_by: z.string().nullable(),
  })
  .meta({ id: 'Incident' });
export type Incident = z.infer<typeof Incident>;

/** Known before the incident is written, so that the approval which goes with it can name it. */
export function incidentIdOf(jobId: string, now: string): string {
  return `inc_${createHash('sha256').update(`${jobId}/${now}`).digest('hex').slice(0, 12)}`;
}

export function resolved<Row extends Incident>(
  incident: Row,
  by: string,
  action: string,
  now: string,
): Row {
  return {
    ...incident,
    actions: [...incident.actions, action],
    status: 'resolved',
    resolved_at: incident.resolved_at ?? now,
    resolved_by: incident.resolved_by ?? by,
  };
}
