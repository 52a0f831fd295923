import { z } from 'zod';
import { IdempotencyKey } from '../idempotency/schema.ts';
import { singleLine } from '../input/fields.ts';
import { AskedJob, Description } from '../jobs/requests.ts';

/** Their drafts are written in one transaction. */
const MOST_NODES = 50;
const NODES_RULE = `must have from 1 to ${MOST_NODES} jobs`;

const Key = singleLine(64);

/** Besides Eve's fields, a node takes those of any new job. */
const BatchNode = AskedJob.omit({ parent_id: true, issue_type: true }).extend({
  key: Key,
  title: singleLine(500),
  description: Description.optional(),
  type: z.enum(['epic', 'task']).default('task'),
  parent: Key.optional(),
});
export type BatchNode = z.infer<typeof BatchNode>;

export const CreateBatch = z.strictObject({
  idempotency_key: IdempotencyKey.optional(),
  nodes: z.array(BatchNode).min(1, NODES_RULE).max(MOST_NODES, NODES_RULE),
  dependencies: z
    .array(z.strictObject({ job: Key, depends_on: z.array(Key).max(MOST_NODES) }))
    .max(MOST_NODES * MOST_NODES)
    .default([]),
});
export type CreateBatch = z.infer<typeof CreateBatch>;

export const BatchError = z.object({
  code: z.string(),
  node_key: z.string().optional(),
  field: z.string(),
  message: z.string(),
});
export type BatchError = z.infer<typeof BatchError>;

export const Batch = z.object({
  batch_id: z.string(),
  idempotency_key: z.string().nullable(),
  jobs: z.record(
    z.string(),
    z.object({ job_id: z.string(), phase: z.string(), blocked_by: z.array(z.string()) }),
  ),
});
export type Batch = z.infer<typeof Batch>;
