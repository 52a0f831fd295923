import { z } from 'zod';
import { RowType, type Stored } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { Automation, FlowTriggers } from '../flows/schema.ts';
import { StoredText } from '../texts/schema.ts';
import { loadText } from '../texts/store.ts';
import { Timestamp } from '../time.ts';
import { ManifestOrigin } from './requests.ts';

const ManifestRow = z.object({
  project_id: z.string(),
  hash: z.string(),
  /** Of the flows that have any. Every event is held against these. */
  triggers: z.array(FlowTriggers),
  /** An `Automation` as JSON. */
  automation: StoredText,
  yaml: StoredText,
  ...ManifestOrigin.shape,
  /** When it came into force. */
  created_at: Timestamp,
});
export type ManifestRow = z.infer<typeof ManifestRow>;

/** The manifest that is in force: the last one that could be read. */
export const manifests = new RowType({
  name: 'manifest',
  schema: ManifestRow,
  key: { partition: ['project_id'], sort: [] },
});

/** What the project's branch had at the last sync. With no row, it had no manifest. */
export const branchManifests = new RowType({
  name: 'branchManifest',
  schema: z.object({
    project_id: z.string(),
    /** Of its last good one. Until that changes, one that came through the API stays in force. */
    hash: z.string().nullable(),
    /** Why the one at its head can't be used. */
    problem: z.string().nullable(),
  }),
  key: { partition: ['project_id'], sort: [] },
});

export function manifestOf(
  context: Context,
  project_id: string,
): Promise<Stored<ManifestRow> | null> {
  return context.table.get(manifests, { project_id });
}

export async function automationOf(context: Context, row: ManifestRow | null): Promise<Automation> {
  if (!row) return { flows: [], environments: {} };
  return Automation.parse(JSON.parse(await loadText(context, row.automation)));
}
