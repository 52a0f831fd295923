import { z } from 'zod';
import { Timestamp } from '../time.ts';

/** What agents say, and what is noticed about their work. */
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
]);
export type ActivityType = z.infer<typeof ActivityType>;

/** Audits commonly look back a year. */
export const DEFAULT_RETENTION_DAYS = 365;

export const LONGEST_ACTIVITY_TEXT = 4000;
export const MOST_ACTIVITY_PATHS = 500;

export const Activity = z
  .object({
    id: z.string(),
    project_id: z.string(),
    job_id: z.string(),
    job_title: z.string(),
    type: ActivityType,
    text: z.string(),
    paths: z.array(z.string()),
    created_at: Timestamp,
  })
  .meta({ id: 'Activity' });
export type Activity = z.infer<typeof Activity>;
