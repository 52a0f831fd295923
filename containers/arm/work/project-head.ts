import { CannotRun } from '../../../lib/domain/errors.ts';
import { decodeFile } from '../../../lib/domain/input/decode.ts';
import { type ParsedManifest, parseManifest } from '../../../lib/domain/manifest/parse.ts';
import {
  DEFAULT_SETTINGS,
  LARGEST_MANIFEST_BYTES,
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

/** `bytes` is null if the head has none. */
export async function readManifest(
  mirror: Mirror,
  project: BranchHead,
): Promise<ParsedManifest & { bytes: Buffer | null }> {
  const bytes = await mirror.readFile(project.commit, MANIFEST_PATH, LARGEST_MANIFEST_BYTES);
  return { bytes, ...(bytes ? parseManifest(bytes) : { settings: DEFAULT_SETTINGS, notices: [] }) };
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
 * As `currentSettings`, for a job. With no good manifest so far it runs on the defaults, unless it
 * would then go without rules that the manifest is meant to give.
 */
export async function settingsForJob(
  mirror: Mirror,
  project: BranchHead,
  { last_good_settings }: Source,
  tell: (text: string) => void,
): Promise<Settings> {
  let bytes: Buffer | null = null;
  try {
    bytes = await mirror.readFile(project.commit, MANIFEST_PATH, LARGEST_MANIFEST_BYTES);
    return bytes ? parseManifest(bytes).settings : DEFAULT_SETTINGS;
  } catch (error) {
    const mayHaveRules = !bytes || /\b(guard|permission_policy)\b/.test(decodeFile(bytes).text);
    if (!(error instanceof CannotRun) || (mayHaveRules && !last_good_settings)) throw error;
    const inForce = last_good_settings ? 'The last good manifest holds.' : 'The defaults hold.';
    tell(`${error.message} ${inForce}`);
    return last_good_settings ?? DEFAULT_SETTINGS;
  }
}
