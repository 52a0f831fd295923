import { z } from 'zod';
import { Timestamp } from '../time.ts';

/** What agents say, what is noticed about their work, and what people and the fleet do. */
export const ActivityType = z.enum([
  'status_report',
  'discovery',
  'note',
  'dependency',
  'bug',
  'landed',
  'sent_back',
  'conflict',
  'deadlock',
  'thrashing',
  'loop',
  'silence',
  'escalated',
  'budget_warning',
  'budget_reached',
  'guard',
  'network',
  'secret',
  'incident',
  'claim',
  'arm',
  'request',
  'sign_in',
  'access',
  'refusal',
  'notification',
]);
export type ActivityType = z.infer<typeof ActivityType>;

/** Audits commonly look back a year. */
export const DEFAULT_RETENTION_DAYS = 365;

export const LONGEST_ACTIVITY_TEXT = 4000;
export const MOST_ACTIVITY_PATHS = 500;

export const ActivityResult = z.enum(['success', 'failure', 'blocked']);
export type ActivityResult = z.infer<typeof ActivityResult>;

/** The actor of whatever Cirrata does by its own rules. */
export const BRAIN = 'brain';

/** An entry of the audit log. */
export const Activity = z
  .object({
    id: z.string(),
    org_id: z.string().nullable().meta({ description: 'Set if it is about an org as a whole.' }),
    project_id: z.string().nullable(),
    job_id: z.string().nullable(),
    job_title: z.string().nullable(),
    type: ActivityType,
    actor: z
      .string()
      .meta({ description: "A user's, principal's or job's id, `brain` or `anonymous`." }),
    action: z.string(),
    target: z.string().nullable(),
    result: ActivityResult,
    reason: z.string().nullable(),
    text: z.string(),
    paths: z.array(z.string()),
    created_at: Timestamp,
  })
  .meta({ id: 'Activity' });
export type Activity = z.infer<typeof Activity>;
