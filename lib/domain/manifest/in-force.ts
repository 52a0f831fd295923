/** The writes that change which manifest is in force. Its cron triggers change with it. */
import type { Stored, Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { cronWrites } from '../cron/reconcile.ts';
import { storeText } from '../texts/store.ts';
import type { Manifest } from './check.ts';
import type { ManifestOrigin } from './requests.ts';
import { branchManifests, type ManifestRow, manifestOf, manifests } from './store.ts';

export async function draftManifest(
  context: Context,
  project_id: string,
  { hash, text, automation }: Manifest,
  origin: ManifestOrigin,
): Promise<ManifestRow> {
  const folder = `projects/${project_id}/manifest`;
  const [flows, yaml] = await Promise.all([
    storeText(context, `${folder}/automation`, JSON.stringify(automation)),
    storeText(context, `${folder}/yaml`, text),
  ]);
  const triggers = automation.flows
    .filter((flow) => flow.triggers.length > 0)
    .map(({ kind, name, triggers }) => ({ kind, name, triggers }));
  return {
    project_id,
    hash,
    triggers,
    automation: flows,
    yaml,
    ...origin,
    created_at: context.now(),
  };
}

export async function manifestWrites(
  context: Context,
  before: Stored<ManifestRow> | null,
  after: ManifestRow | null,
): Promise<Write[]> {
  if (after) {
    const row = before ? manifests.replace({ ...after, rev: before.rev }) : manifests.create(after);
    return [row, ...(await cronWrites(context, after.project_id, after.triggers))];
  }
  if (!before) return [];
  return [manifests.remove(before), ...(await cronWrites(context, before.project_id, []))];
}

export async function forgetManifest(context: Context, project_id: string): Promise<Write[]> {
  const writes = await manifestWrites(context, await manifestOf(context, project_id), null);
  return [...writes, branchManifests.discard({ project_id })];
}
