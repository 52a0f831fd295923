import { isExcepted } from '../../../lib/domain/guard/project-rules.ts';
import { SECRET_IN_COMMIT } from '../../../lib/domain/guard/schema.ts';
import { type Leak, MOST_FINDINGS } from '../../../lib/domain/leaks/schema.ts';
import type { Settings } from '../../../lib/domain/manifest/schema.ts';
import { shorten } from '../../../lib/domain/texts/schema.ts';
import type { Mirror } from '../git/mirror.ts';
import type { NamedValue } from './own-values.ts';
import { type Finding, scanCommits } from './scan-commits.ts';

/** So that every finding fits in the message. */
const LONGEST_LINE = 200;

interface Watchlist {
  secrets: NamedValue[];
  /** The fingerprints that a person has allowed. */
  allowed: string[];
  settings: Settings;
}

/** What the commits from `base` to `head` must not take to the remote, or null. */
export async function findLeak(
  mirror: Mirror,
  { base, head }: { base: string; head: string },
  { secrets, allowed, settings: { guard } }: Watchlist,
): Promise<Leak | null> {
  const isAllowed = ({ fingerprint, path }: Finding): boolean =>
    allowed.includes(fingerprint) || (path !== null && isExcepted(guard, SECRET_IN_COMMIT, path));
  const all = await scanCommits(mirror, { head, known: [base] }, secrets, isAllowed);
  const findings = all.slice(0, MOST_FINDINGS);
  if (findings.length === 0) return null;
  return {
    message: findings.map((finding) => shorten(describe(finding), LONGEST_LINE)).join('\n'),
    fingerprints: findings.map(({ fingerprint }) => fingerprint),
  };
}

function describe({ path, line, kind }: Finding): string {
  return `${path === null ? "A commit's message or author" : `${path}:${line}`} holds ${kind}.`;
}
