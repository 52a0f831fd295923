import type { Write } from '../../aws/row-type.ts';
import type { Context } from '../context.ts';
import { yamlText } from '../input/yaml.ts';
import { requireProject } from '../projects/store.ts';
import type { SyncFindings } from '../work/protocol.ts';
import { checkManifest, hashOf } from './check.ts';
import { draftManifest, manifestWrites } from './in-force.ts';
import { refusalIn } from './parse.ts';
import { branchManifests, manifestOf } from './store.ts';

/** Puts the manifest that a sync has found in force, unless it is the branch's last, or broken. */
export async function branchManifestWrites(
  context: Context,
  project_id: string,
  { manifest: found, head }: SyncFindings,
): Promise<Write[]> {
  const last = await context.table.get(branchManifests, { project_id });
  const lastHash = last?.hash ?? null;
  const record = (hash: string | null, problem: string | null): Write[] => {
    if (hash === lastHash && problem === (last?.problem ?? null)) return [];
    return [branchManifests.put({ project_id, hash, problem })];
  };
  if (found && 'problem' in found) return record(lastHash, found.problem);
  const bytes = found ? Buffer.from(found.base64, 'base64') : null;
  const hash = bytes && hashOf(yamlText(bytes));
  if (hash === lastHash) return record(hash, null);

  const project = await requireProject(context, project_id, { include_deleted: true });
  if (project.deleted) return [];
  const checked = bytes && checkManifest(bytes);
  if (checked && !checked.manifest) return record(lastHash, refusalIn(checked.findings));
  const origin = { source: 'branch', git_sha: head, branch: found?.branch ?? null } as const;
  const after = checked?.manifest
    ? await draftManifest(context, project_id, checked.manifest, origin)
    : null;
  const before = await manifestOf(context, project_id);
  return [...record(hash, null), ...(await manifestWrites(context, before, after))];
}
