import type { ChangeKind } from '../effects/changes.ts';
import type { Contents, Flows } from '../effects/flows.ts';
import type { Places } from '../effects/places.ts';
import type { Invocation, Reading } from '../shell/invocation.ts';
import type { RuleName } from './table.ts';

export interface PlacedChange {
  kind: ChangeKind;
  word: string;
  /** Null if only the running shell can know. */
  path: string | null;
}

/** What a check may look at besides the invocation. */
export interface Evidence {
  places: Places;
  flows: Flows;
  reading: Reading;
  protectedBranches: string[];
  changes: PlacedChange[];
  printed: Contents;
}

export interface Finding {
  rule: RuleName;
  /** The real path that it is about. */
  path?: string;
  /** The host, branch or program that it is about. */
  subject?: string;
  /** What an exception has to name, where that is not the invocation that was checked. */
  cause?: Invocation | null | undefined;
  /** It is a use of secrets that a person's own script may make. */
  isForScripts?: boolean;
}

export type Check = (invocation: Invocation, evidence: Evidence) => Finding[];

export function when(condition: boolean, rule: RuleName): Finding[] {
  return condition ? [{ rule }] : [];
}
