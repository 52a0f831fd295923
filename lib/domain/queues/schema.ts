import { z } from 'zod';
import { HarnessName } from '../harnesses/catalog.ts';

/**
 * A job's place in one of its project's lists. The brain reads the fronts of these, consistently,
 * and so never the backlog or the history.
 */
export const Entry = z.object({
  project_id: z.string(),
  list: z.string(),
  /** Sorts the list, and is unique in it. */
  rank: z.string(),
  job_id: z.string(),
  /** Each list that has states says what they are. */
  state: z.string(),
  /** The paths that the job names or, while it is parked for claims, those that it wants. */
  paths: z.array(z.string()),
  /** The one that the job names, if any. */
  harness: HarnessName.nullable(),
});
export type Entry = z.infer<typeof Entry>;

/** What can start now, in order. The state is `fresh`, `planned` or `resuming`. */
export const READY = 'ready';
/** All that has yet to start or to resume, in order, with its `WaitingState`. */
export const WAITING = 'waiting';
/** By the time at which each becomes ready or, with the state `EXPIRING`, its approval runs out. */
export const DEFERRED = 'deferred';
export const EXPIRING = 'expiring';
/** The merge queue. */
export const MERGE = 'merge';
/** What is `active`, or parked with its claims: for a `claim` or for other `jobs`. */
export const UNDERWAY = 'underway';
/** What waits for a person's review. */
export const REVIEW = 'review';
/** What a cap has parked, by the revision of the caps at which that was last checked. */
export const OVER_BUDGET = 'over-budget';
/** What can't go on without a person's answer and has yet to be escalated, oldest first. */
export const ASKING = 'asking';

/** What comes before the job's id in a rank: the time or the revision that sorts its list. */
export function headOfRank({ rank }: Entry): string {
  return rank.slice(0, rank.indexOf('/'));
}

/** Ready jobs that were set aside, so as not to stop the queue, while this path is in use. */
export const behindList = (path: string): string => `behind/${path}`;
/** A group's jobs that have not succeeded, by their standing. */
export const membersList = (group: string): string => `members/${group}`;
/** What waits on a job or a group, by the standing that each knows of it. */
export const dependentsList = (node: string): string => `dependents/${node}`;
