import { z } from 'zod';
import { FlowKind, FlowName } from '../flows/kinds.ts';
import { Reference } from '../input/fields.ts';
import { RunStatus } from '../runs/schema.ts';
import { Timestamp } from '../time.ts';

export const CronKey = z.object({ project_id: Reference, kind: FlowKind, name: FlowName });
export type CronKey = z.infer<typeof CronKey>;

export const CronTrigger = z
  .object({
    project_id: z.string(),
    kind: FlowKind,
    name: z.string(),
    schedule: z.string(),
    timezone: z.string(),
    next_run_at: Timestamp.nullable().meta({ description: 'Null while it is paused.' }),
    last_event_id: z
      .string()
      .nullable()
      .meta({ description: "The last tick's event, which says why if it started nothing." }),
    last_run: z.object({ id: z.string(), status: RunStatus, created_at: Timestamp }).nullable(),
    failures: z.int().meta({ description: 'How many of its runs have failed in a row.' }),
    paused: z.boolean(),
    pause_reason: z.string().nullable(),
  })
  .meta({ id: 'CronTrigger' });
export type CronTrigger = z.infer<typeof CronTrigger>;
