import { createHash } from 'node:crypto';
import type { Mirror } from '../git/mirror.ts';
import { gitStream, orNullIfNo } from '../git/run-git.ts';
import { additionsIn, type CommitRange, type Comparison } from './additions.ts';
import { type NamedValue, OwnValues } from './own-values.ts';
import { Redactor } from './redactor.ts';
import { keysIn, suspectsIn } from './suspects.ts';

/** More than anyone reads before mending the first ones. */
const MOST_FINDINGS = 50;
/** Longer than any key that a pattern matches. */
const KEY_REACH_BYTES = 32 * 1024;
/** 128 bits: no other key can be made to pass for one that a person has allowed. */
const FINGERPRINT_DIGITS = 32;

export interface Finding {
  commit: string;
  /** Null for the commit's message, author or committer. */
  path: string | null;
  /** 0 for a file's name, an author or a committer. */
  line: number;
  kind: string;
  /** The same for the same secret in the same file, in whatever commit and line. */
  fingerprint: string;
}

/** The secrets that any commit adds which the remote does not have yet, oldest first. */
export async function scanCommits(
  mirror: Mirror,
  range: CommitRange,
  secrets: NamedValue[],
  isAllowed: (finding: Finding) => boolean = () => false,
): Promise<Finding[]> {
  const own = new OwnValues(secrets);
  const findings = new Map<string, Finding>();
  const merges = new MergeTally();
  let published: Set<NamedValue> | undefined;
  let redactor: Redactor | undefined;

  for await (const addition of additionsIn(mirror, range, Math.max(own.reach, KEY_REACH_BYTES))) {
    const { comparison, path } = addition;
    for (const { line, kind, identity, part } of await suspectsIn(addition, own)) {
      const fingerprint = fingerprintOf(path, identity);
      if (findings.has(fingerprint)) continue;
      if (part) {
        published ??= await partsInFiles(mirror, range.known, own);
        if (published.has(part)) continue;
      }
      if (path !== null && !merges.isNewToAllParents(comparison, fingerprint)) continue;

      redactor ??= redactorOf(secrets);
      const shown = path === null ? null : await shownPath(path, redactor);
      const finding = { commit: comparison.commit, path: shown, line, kind, fingerprint };
      if (!isAllowed(finding)) findings.set(fingerprint, finding);
      if (findings.size === MOST_FINDINGS) return [...findings.values()];
    }
  }
  return [...findings.values()];
}

/** What a merge takes from a parent is that parent's to answer for. */
class MergeTally {
  readonly #seen = new Map<string, Set<Comparison>>();

  isNewToAllParents(comparison: Comparison, fingerprint: string): boolean {
    if (comparison.parents < 2) return true;
    const key = comparison.commit + fingerprint;
    const comparisons = (this.#seen.get(key) ?? new Set()).add(comparison);
    this.#seen.set(key, comparisons);
    return comparisons.size === comparison.parents;
  }
}

function fingerprintOf(path: string | null, identity: string): string {
  const hash = createHash('sha256').update(JSON.stringify([path, identity]));
  return hash.digest('hex').slice(0, FINGERPRINT_DIGITS);
}

/** Git prints the files and the search is ours, so it never gets a value. */
async function partsInFiles(
  mirror: Mirror,
  commits: string[],
  own: OwnValues,
): Promise<Set<NamedValue>> {
  const parts = new Set<NamedValue>();
  for (const commit of new Set(commits)) {
    if ((await mirror.resolve(commit)) === null) continue;
    const files = gitStream(mirror.folder, ['grep', '-h', '--text', '-e', '', commit, '--']);
    for (const part of (await orNullIfNo(own.partsIn(files))) ?? []) parts.add(part);
  }
  return parts;
}

function redactorOf(secrets: NamedValue[]): Redactor {
  const redactor = new Redactor();
  redactor.add(secrets.map(({ value }) => value));
  return redactor;
}

/** A file's name may itself hold a secret. */
async function shownPath(path: string, redactor: Redactor): Promise<string> {
  redactor.add((await keysIn(path, '')).map(({ value }) => value));
  return redactor.redact(Buffer.from(path, 'latin1').toString());
}
