import { CannotRun } from '../errors.ts';
import { shorten } from '../texts/schema.ts';
import { checkManifest } from './check.ts';
import { describeFinding, type Findings } from './findings.ts';
import { MANIFEST_PATH, type Settings } from './schema.ts';

/** A project's status has other things to say too. */
const MOST_SHOWN = 3;
const LONGEST_LIST = 500;
const SEE_ALL = '`cirrata manifest validate` lists';

export interface ParsedManifest {
  settings: Settings;
  /** Names what the file sets to no effect, and what looks like a slip. */
  notices: string[];
}

/** Throws `CannotRun`, with the line and the cause, for a manifest that can't be used. */
export function parseManifest(bytes: Buffer, name = MANIFEST_PATH): ParsedManifest {
  const { manifest, findings } = checkManifest(bytes, { name });
  if (!manifest) throw new CannotRun(refusalIn(findings));
  const listOf = (kind: 'no effect' | 'unknown'): string =>
    shorten(
      findings
        .of(kind)
        .map(({ field }) => field)
        .join(', '),
      LONGEST_LIST,
    );
  const [list, unknown] = [listOf('no effect'), listOf('unknown')];
  const slips = findings.of('idle error', 'warning').map(describeFinding);
  const more = slips.length - MOST_SHOWN;
  return {
    settings: manifest.settings,
    notices: [
      ...(list ? [`${name}: this version does not support ${list}.`] : []),
      ...(unknown ? [`${name}: these fields are not known, and have no effect: ${unknown}.`] : []),
      ...slips.slice(0, MOST_SHOWN),
      ...(more > 0 ? [`${name}: ${SEE_ALL} ${more} more.`] : []),
    ],
  };
}

/** The first error, and how to see the others. */
export function refusalIn(findings: Findings): string {
  const [first, ...others] = findings.of('error').map(describeFinding);
  return others.length > 0 ? `${first} ${SEE_ALL} ${others.length} more.` : `${first}`;
}
