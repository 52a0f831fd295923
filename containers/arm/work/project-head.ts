import { CannotRun } from '../../../lib/domain/errors.ts';
import { decodeFile } from '../../../lib/domain/input/decode.ts';
import {
  LARGEST_MANIFEST_BYTES,
  type ParsedManifest,
  parseManifest,
} from '../../../lib/domain/manifest/parse.ts';
import {
  DEFAULT_SETTINGS,
  MANIFEST_PATH,
  type Settings,
} from '../../../lib/domain/manifest/schema.ts';
import { LARGEST_PLAN_BYTES } from '../../../lib/domain/plan-files/parse.ts';
import { missingBranchMessage } from '../../../lib/domain/repositories/names.ts';
import type { Source } from '../../../lib/domain/work/protocol.ts';
import type { Mirror } from '../git/mirror.ts';

export interface BranchHead {
  branch: string;
  commit: string;
}

export async function projectHead(mirror: Mirror, source: Source): Promise<BranchHead> {
  const branch = source.branch ?? (await mirror.remote.defaultBranch());
  const commit = branch && (await mirror.headOf(branch));
  if (!branch || !commit) throw new CannotRun(missingBranchMessage(source.repo_url, branch));
  return { branch, commit };
}

/** A plan or the inbox. */
export function readList(mirror: Mirror, commit: string, path: string): Promise<Buffer | null> {
  return mirror.readFile(commit, path, LARGEST_PLAN_BYTES);
}

export async function readManifest(mirror: Mirror, project: BranchHead): Promise<ParsedManifest> {
  const bytes = await mirror.readFile(project.commit, MANIFEST_PATH, LARGEST_MANIFEST_BYTES);
  return bytes ? parseManifest(bytes) : { settings: DEFAULT_SETTINGS, notices: [] };
}

/**
 * The rules come from the project's branch as it is now, never from a job's work. With a broken
 * manifest and no good one before it, nothing lands: its verify command can't be known.
 */
export async function currentSettings(
  mirror: Mirror,
  project: BranchHead,
  source: Source,
): Promise<Settings> {
  try {
    return (await readManifest(mirror, project)).settings;
  } catch (error) {
    if (error instanceof CannotRun && source.last_good_settings) return source.last_good_settings;
    throw error;
  }
}

/**
 * For a job of a project whose manifest has never been read. It runs on the defaults, unless it
 * would then go without rules that the manifest is meant to give.
 */
export async function settingsUnread(mirror: Mirror, project: BranchHead): Promise<Settings> {
  const bytes = await mirror.readFile(project.commit, MANIFEST_PATH, LARGEST_MANIFEST_BYTES);
  if (!bytes || !/\b(guard|permission_policy)\b/.test(decodeFile(bytes).text))
    return DEFAULT_SETTINGS;
  const { settings } = parseManifest(bytes);
  if (settings.permission_policy === null) return settings;
  // The job's policy was settled without it. A later try may find it synced.
  throw new Error(
    `${MANIFEST_PATH} sets a permission policy, and is not synced. \`cirrata status\` says why.`,
  );
}
